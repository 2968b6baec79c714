/**
 * Turns the new documents of one block into each term's lists. This is most of the work of indexing, so
 * an occurrence is four integers in one array, and is sorted into place by counting.
 */
import { createEncoder, type Lists, lengthStep, MAX_LENGTH, pairs, SHARDS } from "./postings.ts";
import { PLAN_HEAD, PLAN_STEP, type Vocabulary } from "./vocabulary.ts";
import { writtenWords } from "./words.ts";

/** An occurrence is its term's id, its document's index, its place, and how many places it spans. */
const WIDTH = 4;

interface Added {
  slot: number;
  /** The first place after the title. */
  bodyStart: number;
  length: number;
  position: number;
}

/** What the new documents add to one shard: its terms in order, and the lists of each, all parted by spaces. */
export interface Inverted extends Lists {
  shard: number;
  terms: string[];
  /** The log position of its last document. */
  position: number;
}

export function createInverter({ terms, shards, plans, planAt }: Vocabulary) {
  const added: Added[] = [];
  const lastInShard = new Int16Array(SHARDS).fill(-1);
  let occurrences = new Int32Array(1024 * WIDTH);
  let size = 0;

  /** Returns the place after the text's last. */
  function read(text: string, start: number): number {
    let place = start;
    for (const written of writtenWords(text)) {
      const plan = planAt(written);
      const count = plans[plan + 1] ?? 0;
      if (size + count * WIDTH > occurrences.length) {
        const full = occurrences;
        occurrences = new Int32Array((size + count * WIDTH) * 2);
        occurrences.set(full);
      }
      for (let at = plan + PLAN_HEAD, end = at + count * PLAN_STEP; at < end; at += PLAN_STEP) {
        occurrences[size] = plans[at] ?? 0;
        occurrences[size + 1] = added.length;
        occurrences[size + 2] = place + (plans[at + 1] ?? 0);
        occurrences[size + 3] = plans[at + 2] ?? 1;
        size += WIDTH;
      }
      place += plans[plan] ?? 0;
    }
    return place;
  }

  /** The ids that occur, by shard and in order; the occurrences' offsets in that order; and where each id's end. */
  function sorted() {
    const ends = new Int32Array(terms.length);
    const byShard = new Map<number, number[]>();
    for (let at = 0; at < size; at += WIDTH) {
      const id = occurrences[at] ?? 0;
      ends[id] = (ends[id] ?? 0) + 1;
      if (ends[id] > 1) continue;
      const shard = shards[id] ?? 0;
      if (!byShard.get(shard)?.push(id)) byShard.set(shard, [id]);
    }
    let start = 0;
    for (const ids of byShard.values()) {
      for (const id of ids.sort((a, b) => ((terms[a] ?? "") < (terms[b] ?? "") ? -1 : 1))) {
        const count = ends[id] ?? 0;
        ends[id] = start;
        start += count;
      }
    }
    const order = new Int32Array(size / WIDTH);
    for (let at = 0; at < size; at += WIDTH) {
      const id = occurrences[at] ?? 0;
      const nth = ends[id] ?? 0;
      order[nth] = at;
      ends[id] = nth + 1;
    }
    return { byShard, order, ends };
  }

  return {
    /** Returns the body's length in words, and the shards of the document's terms. */
    add(slot: number, title: string, body: string, position: number): { words: number; shards: string } {
      const first = size;
      // The gap keeps a phrase from running out of the title into the body.
      const bodyStart = read(title, 0) + 1;
      const words = Math.min(read(body, bodyStart) - bodyStart, MAX_LENGTH);
      const touched: number[] = [];
      for (let at = first; at < size; at += WIDTH) {
        const shard = shards[occurrences[at] ?? 0] ?? 0;
        if (lastInShard[shard] !== slot) touched.push(shard);
        lastInShard[shard] = slot;
      }
      added.push({ slot, bodyStart, length: lengthStep(words), position });
      return { words, shards: pairs(touched) };
    },

    finish(): Inverted[] {
      if (size === 0) return [];
      const { byShard, order, ends } = sorted();
      const encoder = createEncoder(order.length);
      const field = (nth: number, offset: number) => occurrences[(order[nth] ?? 0) + offset] ?? 0;
      let nth = 0;

      /** Writes the next document of the term that ends at `end`, and returns its position. */
      function writeDocument(end: number): number {
        const index = field(nth, 1);
        const { slot, bodyStart, length, position } = added[index] as Added;
        let inTitle = false;
        let inBody = 0;
        for (let last = 0; nth < end && field(nth, 1) === index; nth++) {
          const place = field(nth, 2);
          encoder.place(place - last, field(nth, 3));
          last = place;
          if (place < bodyStart) inTitle = true;
          else inBody++;
        }
        encoder.posting(slot, length, inTitle, inBody);
        return position;
      }

      return Array.from(byShard, ([shard, ids]) => {
        let position = 0;
        for (const id of ids) {
          for (const end = ends[id] ?? 0; nth < end; ) position = Math.max(position, writeDocument(end));
          encoder.endTerm();
        }
        const { postings, places } = encoder.take();
        return { shard, position, terms: ids.map((id) => terms[id] ?? ""), postings, places };
      });
    },
  };
}
