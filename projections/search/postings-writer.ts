import { toCopy } from "../copy-format.ts";
import type { Transaction } from "../database/database.ts";
import type { RowOf } from "../table.ts";
import { createInverter, type Inverted } from "./inverter.ts";
import { BLOCK_SIZE, type Lists, PLACES_END, POSTING_WIDTH, pairAt } from "./postings.ts";
import { type documents, postings } from "./tables.ts";

type Numbered = Pick<RowOf<typeof documents>, "project_id" | "kind" | "number">;
type Stored = Lists & { terms: string };

/** What a batch does to one row. */
interface Change {
  key: { shard: number; project_id: number; kind: string; block: number };
  position: number;
  added: Inverted[];
  /** The slots of the documents that leave it. */
  removed: Set<number>;
}

function createBlock(project_id: number, kind: string, block: number) {
  const changes = new Map<number, Change>();
  function changeAt(shard: number, position: number): Change {
    const key = { shard, project_id, kind, block };
    const change: Change = changes.get(shard) ?? { key, position, added: [], removed: new Set() };
    changes.set(shard, change);
    change.position = Math.max(change.position, position);
    return change;
  }
  return { inverter: createInverter(), changes, changeAt };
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
function applied({ key, added, removed }: Change, stored: Stored | undefined): RowOf<typeof postings> {
  const [oldTerms = [], oldPostings = [], oldPlaces = []] = stored
    ? [stored.terms, stored.postings, stored.places].map((joined) => joined.split(" "))
    : [];
  const [terms, lists, places]: [string[], string[], string[]] = [[], [], []];
  added.sort((a, b) => (a.term < b.term ? -1 : 1));
  for (let old = 0, fresh = 0; old < oldTerms.length || fresh < added.length; ) {
    const [known, more] = [oldTerms[old], added[fresh]];
    const term = more && (known === undefined || more.term < known) ? more.term : (known ?? "");
    let all =
      term === known
        ? { postings: oldPostings[old] ?? "", places: oldPlaces[old++] ?? "" }
        : { postings: "", places: "" };
    if (term === more?.term) {
      all = { postings: all.postings + more.postings, places: all.places + more.places };
      fresh++;
    }
    if (removed.size > 0) all = without(all, removed);
    if (all.postings === "") continue;
    terms.push(term);
    lists.push(all.postings);
    places.push(all.places);
  }
  return { ...key, terms: terms.join(" "), postings: lists.join(" "), places: places.join(" ") };
}

/**
 * Gathers a batch's changes to the postings, and rewrites each row that they touch once. A number is
 * never used twice and a row takes the position of its last change, so any batching gives the same rows.
 */
export function createPostingsWriter() {
  const blocks = new Map<string, ReturnType<typeof createBlock>>();

  function blockOf({ project_id, kind, number }: Numbered) {
    const nth = Math.floor(number / BLOCK_SIZE);
    const name = `${project_id} ${kind} ${nth}`;
    const block = blocks.get(name) ?? createBlock(project_id, kind, nth);
    blocks.set(name, block);
    return block;
  }

  return {
    table: postings,

    /** Returns the document's length, and the shards that `remove` will need. */
    add: (document: Numbered, title: string, body: string, position: number) =>
      blockOf(document).inverter.add(document.number % BLOCK_SIZE, title, body, position),

    remove(document: Numbered & { shards: string }, position: number): void {
      const { changeAt } = blockOf(document);
      for (let at = 0; at < document.shards.length; at += 2)
        changeAt(pairAt(document.shards, at), position).removed.add(document.number % BLOCK_SIZE);
    },

    async save(tx: Transaction): Promise<number> {
      const changes = [...blocks.values()].flatMap((block) => {
        for (const each of block.inverter.finish())
          block.changeAt(each.shard, each.position).added.push(each);
        return [...block.changes.values()];
      });
      if (changes.length === 0) return 0;
      // `offset 0` keeps this one index look-up a row, whatever the statistics of a growing table say.
      const found = await tx.rows<Stored & { nth: number; address: string }>(
        `select nth, found.*
         from unnest($1::bigint[], $2::bigint[], $3::text[], $4::bigint[])
           with ordinality as wanted(shard, project_id, kind, block, nth)
         cross join lateral (
           select ctid::text as address, terms, postings, places from search_postings p
           where (p.shard, p.project_id, p.kind, p.block)
             = (wanted.shard, wanted.project_id, wanted.kind, wanted.block)
           offset 0) as found`,
        postings.scope.map((column) => changes.map(({ key }) => key[column])),
      );
      const stored = new Map(found.map((row) => [row.nth - 1, row]));
      const rows = changes
        .map((change, at) => ({ row: applied(change, stored.get(at)), position: change.position }))
        .filter(({ row }) => row.terms !== "");
      await tx.rows("delete from search_postings where ctid = any($1::tid[])", [
        found.map(({ address }) => address),
      ]);
      if (rows.length > 0) await tx.copy(...toCopy(postings, rows));
      return found.length + rows.length;
    },
  };
}
