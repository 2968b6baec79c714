import type { Transaction } from "../database/database.ts";
import type { RowOf } from "../table.ts";
import { type TableWrite, writeOf } from "../table-write.ts";
import { createInverter, type Inverted } from "./inverter.ts";
import { BLOCK_SIZE, type Lists, PLACES_END, POSTING_WIDTH, pairAt } from "./postings.ts";
import { type documents, postings } from "./tables.ts";
import { type Vocabulary, vocabularyForBatch } from "./vocabulary.ts";

type Numbered = Pick<RowOf<typeof documents>, "project_id" | "kind" | "number">;
type Stored = Lists & { terms: string };

/** What a batch does to one row. */
interface Change {
  key: { shard: number; project_id: number; kind: string; block: number };
  position: number;
  added?: Inverted;
  /** The slots of the documents that leave it. */
  removed?: Set<number>;
}

function createBlock(vocabulary: Vocabulary, project_id: number, kind: string, block: number) {
  const changes = new Map<number, Change>();
  function changeAt(shard: number, position: number): Change {
    const change = changes.get(shard) ?? { key: { shard, project_id, kind, block }, position };
    changes.set(shard, change);
    change.position = Math.max(change.position, position);
    return change;
  }
  return { inverter: createInverter(vocabulary), changes, changeAt };
}

function without(lists: Lists, slots: Set<number>): Lists {
  const leaving = new Set<number>();
  for (let at = 0; at < lists.postings.length; at += POSTING_WIDTH)
    if (slots.has(pairAt(lists.postings, at))) leaving.add(at / POSTING_WIDTH);
  if (leaving.size === 0) return lists;
  const isKept = (_: string, nth: number) => !leaving.has(nth);
  return {
    postings: (lists.postings.match(/.{4}/g) ?? []).filter(isKept).join(""),
    places: lists.places.split(PLACES_END).filter(isKept).join(PLACES_END),
  };
}

/** The row's terms and the new ones are both in order, so they are merged in one pass. */
function merged(stored: Stored, added: Inverted): Stored {
  const [oldTerms, oldPostings, oldPlaces] = [
    stored.terms.split(" "),
    stored.postings.split(" "),
    stored.places.split(" "),
  ];
  const [newPostings, newPlaces] = [added.postings.split(" "), added.places.split(" ")];
  const [terms, postings, places]: [string[], string[], string[]] = [[], [], []];
  for (let old = 0, fresh = 0; old < oldTerms.length || fresh < added.terms.length; ) {
    const known = oldTerms[old];
    const more = added.terms[fresh];
    const isOld = known !== undefined && (more === undefined || known <= more);
    const isFresh = !isOld || known === more;
    terms.push((isOld ? known : more) ?? "");
    postings.push(`${isOld ? oldPostings[old] : ""}${isFresh ? newPostings[fresh] : ""}`);
    places.push(`${isOld ? oldPlaces[old++] : ""}${isFresh ? newPlaces[fresh++] : ""}`);
  }
  return { terms: terms.join(" "), postings: postings.join(" "), places: places.join(" ") };
}

/** A term that no document has any more goes too. */
function thinned(row: Stored, slots: Set<number>): Stored {
  const [postings, places] = [row.postings.split(" "), row.places.split(" ")];
  const kept = row.terms
    .split(" ")
    .map((term, at) => ({
      term,
      ...without({ postings: postings[at] ?? "", places: places[at] ?? "" }, slots),
    }))
    .filter((each) => each.postings !== "");
  const joined = (part: "term" | keyof Lists) => kept.map((each) => each[part]).join(" ");
  return { terms: joined("term"), postings: joined("postings"), places: joined("places") };
}

function applied({ key, added, removed }: Change, stored: Stored | undefined): RowOf<typeof postings> {
  const whole =
    stored && added
      ? merged(stored, added)
      : (stored ?? {
          terms: added?.terms.join(" ") ?? "",
          postings: added?.postings ?? "",
          places: added?.places ?? "",
        });
  const row = removed ? thinned(whole, removed) : whole;
  const { shard, project_id, kind, block } = key;
  return { shard, project_id, kind, block, terms: row.terms, postings: row.postings, places: row.places };
}

/**
 * Gathers a batch's changes to the postings, and rewrites each row that they touch once. A number is
 * never used twice and a row takes the position of its last change, so any batching gives the same rows.
 */
export function createPostingsWriter() {
  const vocabulary = vocabularyForBatch();
  const blocks = new Map<string, ReturnType<typeof createBlock>>();

  function blockOf({ project_id, kind, number }: Numbered) {
    const nth = Math.floor(number / BLOCK_SIZE);
    const name = `${project_id} ${kind} ${nth}`;
    const block = blocks.get(name) ?? createBlock(vocabulary, project_id, kind, nth);
    blocks.set(name, block);
    return block;
  }

  return {
    /** Returns the document's length, and the shards that `remove` will need. */
    add: (document: Numbered, title: string, body: string, position: number) =>
      blockOf(document).inverter.add(document.number % BLOCK_SIZE, title, body, position),

    remove(document: Numbered & { shards: string }, position: number): void {
      const { changeAt } = blockOf(document);
      for (let at = 0; at < document.shards.length; at += 2) {
        const change = changeAt(pairAt(document.shards, at), position);
        change.removed = (change.removed ?? new Set()).add(document.number % BLOCK_SIZE);
      }
    },

    async save(lookUp: Transaction["rows"]): Promise<TableWrite> {
      const changes = [...blocks.values()].flatMap((block) => {
        for (const each of block.inverter.finish()) block.changeAt(each.shard, each.position).added = each;
        return [...block.changes.values()];
      });
      if (changes.length === 0) return writeOf(postings, []);
      // `offset 0` keeps this one index look-up a row, whatever the statistics of a growing table say.
      const found = await lookUp<Stored & { nth: number; address: string }>(
        `select nth, found.*
         from unnest($1::bigint[], $2::bigint[], $3::text[], $4::bigint[])
           with ordinality as wanted(shard, project_id, kind, block, nth)
         cross join lateral (
           select ctid::text as address, terms, postings, places from search_postings p
           where (p.shard, p.project_id, p.kind, p.block)
             = (wanted.shard, wanted.project_id, wanted.kind, wanted.block)
           offset 0) as found`,
        postings.scope.map((column) => changes.map(({ key }) => key[column])),
        "look-up",
      );
      const stored = new Map(found.map((row) => [row.nth - 1, row]));
      const rows = changes
        .map((change, at) => ({ row: applied(change, stored.get(at)), position: change.position }))
        .filter(({ row }) => row.terms !== "");
      return writeOf(
        postings,
        rows,
        found.map(({ address }) => address),
      );
    },
  };
}
