/**
 * Turns the new documents of one block into each term's lists. This is most of the work of indexing, so
 * an occurrence is four integers in one array, and is sorted into place by counting.
 */
import { createEncoder, type Lists, lengthStep, MAX_LENGTH, pair, SHARDS, shardOf } from "./postings.ts";
import { wordOf, writtenWords } from "./words.ts";

/** An occurrence is its term's id, its document's index, its place, and how many places it spans. */
const WIDTH = 4;

interface Added {
  slot: number;
  /** The first place after the title. */
  bodyStart: number;
  length: number;
  position: number;
}

export interface Inverted extends Lists {
  term: string;
  shard: number;
  /** The log position of its last document. */
  position: number;
}

export function createInverter() {
  const ids = new Map<string, number>();
  const shards: number[] = [];
  /** For a written word: how many places it takes, then each term's id, offset and span. */
  const plans = new Map<string, number[]>();
  const added: Added[] = [];
  const lastInShard = new Int16Array(SHARDS).fill(-1);
  let occurrences = new Int32Array(1024 * WIDTH);
  let size = 0;

  function idOf(term: string): number {
    const id = ids.get(term) ?? shards.push(shardOf(term)) - 1;
    ids.set(term, id);
    return id;
  }

  function planOf(written: string): number[] {
    const { parts, joins } = wordOf(written);
    const plan = [parts.length];
    for (const { term, at, span } of joins) plan.push(idOf(term), at, span);
    for (const [at, part] of parts.entries()) plan.push(idOf(part), at, 1);
    plans.set(written, plan);
    return plan;
  }

  /** Returns the place after the text's last. */
  function read(text: string, start: number): number {
    let place = start;
    for (const written of writtenWords(text)) {
      const plan = plans.get(written) ?? planOf(written);
      for (let at = 1; at < plan.length; at += 3) {
        if (size === occurrences.length) {
          const full = occurrences;
          occurrences = new Int32Array(size * 2);
          occurrences.set(full);
        }
        occurrences[size++] = plan[at] ?? 0;
        occurrences[size++] = added.length;
        occurrences[size++] = place + (plan[at + 1] ?? 0);
        occurrences[size++] = plan[at + 2] ?? 1;
      }
      place += plan[0] ?? 0;
    }
    return place;
  }

  /** The offsets of the occurrences by term, and where in that order each term's end. */
  function sorted(): { order: Int32Array; ends: Int32Array } {
    const ends = new Int32Array(shards.length + 1);
    const bump = (id: number, by = 1) => {
      const before = ends[id] ?? 0;
      ends[id] = before + by;
      return before;
    };
    for (let at = 0; at < size; at += WIDTH) bump((occurrences[at] ?? 0) + 1);
    for (let id = 1; id < ends.length; id++) bump(id, ends[id - 1]);
    const order = new Int32Array(size / WIDTH);
    for (let at = 0; at < size; at += WIDTH) order[bump(occurrences[at] ?? 0)] = at;
    return { order, ends };
  }

  return {
    /** Returns the body's length in words, and the shards of the document's terms. */
    add(slot: number, title: string, body: string, position: number): { words: number; shards: string } {
      const first = size;
      // The gap keeps a phrase from running out of the title into the body.
      const bodyStart = read(title, 0) + 1;
      const words = Math.min(read(body, bodyStart) - bodyStart, MAX_LENGTH);
      const touched: string[] = [];
      for (let at = first; at < size; at += WIDTH) {
        const shard = shards[occurrences[at] ?? 0] ?? 0;
        if (lastInShard[shard] !== slot) touched.push(pair(shard));
        lastInShard[shard] = slot;
      }
      added.push({ slot, bodyStart, length: lengthStep(words), position });
      return { words, shards: touched.join("") };
    },

    finish(): Inverted[] {
      const { order, ends } = sorted();
      const encoder = createEncoder(order.length);
      const field = (nth: number, offset: number) => occurrences[(order[nth] ?? 0) + offset] ?? 0;
      let nth = 0;

      /** Writes the next document of the term that ends at `end`, and returns its position. */
      function writeDocument(end: number): number {
        const index = field(nth, 1);
        const { slot, bodyStart, length, position } = added[index] as Added;
        let [inTitle, inBody, last] = [false, 0, 0];
        for (; nth < end && field(nth, 1) === index; nth++) {
          const place = field(nth, 2);
          encoder.place(place - last, field(nth, 3));
          last = place;
          if (place < bodyStart) inTitle = true;
          else inBody++;
        }
        encoder.posting(slot, length, inTitle, inBody);
        return position;
      }

      const cuts = Array.from(ids, ([term, id]) => {
        let position = 0;
        for (const end = ends[id] ?? 0; nth < end; ) position = writeDocument(end);
        return { term, position, postings: encoder.ends.postings, places: encoder.ends.places };
      });
      const all = encoder.written();
      return cuts.map(({ term, position, postings, places }, id) => ({
        term,
        shard: shards[id] ?? 0,
        position,
        postings: all.postings.slice(cuts[id - 1]?.postings, postings),
        places: all.places.slice(cuts[id - 1]?.places, places),
      }));
    },
  };
}
