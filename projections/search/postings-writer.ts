import { toCopy } from "../copy-format.ts";
import type { Transaction } from "../database/database.ts";
import type { RowOf } from "../table.ts";
import {
  type Analysis,
  BLOCK_SIZE,
  PLACES_END,
  POSTING_WIDTH,
  pair,
  pairAt,
  postingWriter,
  shardOf,
} from "./postings.ts";
import { type documents, postings } from "./tables.ts";

type Numbered = Pick<RowOf<typeof documents>, "project_id" | "kind" | "number">;

interface Lists {
  postings: string;
  places: string;
}

/** What a batch does to one row. */
interface Change {
  key: { shard: number; project_id: number; kind: string; block: number };
  position: number;
  added: Map<string, Lists>;
  removed: Set<number>;
  /** The last document that was added to it. */
  last: number;
}

interface Block {
  changeOf(shard: number): Change;
  terms: Map<string, Lists & { change: Change }>;
}

function without(lists: Lists, slots: Set<number>): Lists {
  const places = lists.places.split(PLACES_END);
  const kept = { postings: "", places: "" };
  for (let at = 0; at < lists.postings.length; at += POSTING_WIDTH) {
    if (slots.has(pairAt(lists.postings, at))) continue;
    kept.postings += lists.postings.slice(at, at + POSTING_WIDTH);
    kept.places += places[at / POSTING_WIDTH] + PLACES_END;
  }
  return kept;
}

/** A stored row's three arrays, each joined by spaces. */
type Stored = Lists & { terms: string };

function applied({ key, added, removed }: Change, stored: Stored | undefined): RowOf<typeof postings> {
  const [oldPostings, oldPlaces] = [stored?.postings.split(" "), stored?.places.split(" ")];
  const known = new Map(stored?.terms.split(" ").map((term, at) => [term, at]));
  const row: RowOf<typeof postings> = { ...key, terms: [], postings: [], places: [] };
  for (const term of [...new Set([...known.keys(), ...added.keys()])].sort()) {
    const [at, more] = [known.get(term) ?? -1, added.get(term)];
    const all = {
      postings: (oldPostings?.[at] ?? "") + (more?.postings ?? ""),
      places: (oldPlaces?.[at] ?? "") + (more?.places ?? ""),
    };
    const lists = removed.size > 0 ? without(all, removed) : all;
    if (lists.postings === "") continue;
    row.terms.push(term);
    row.postings.push(lists.postings);
    row.places.push(lists.places);
  }
  return row;
}

/**
 * Gathers a batch's changes to the postings, and rewrites each row that they touch once. A number is
 * never used twice and a row takes the position of its last change, so any batching gives the same rows.
 */
export function createPostingsWriter() {
  const blocks = new Map<string, Block>();
  const changes: Change[] = [];

  function blockOf({ project_id, kind, number }: Numbered): Block {
    const block = Math.floor(number / BLOCK_SIZE);
    const name = `${project_id} ${kind} ${block}`;
    const known = blocks.get(name);
    if (known) return known;
    const shards = new Map<number, Change>();
    const changeOf = (shard: number) => {
      let change = shards.get(shard);
      if (change) return change;
      const key = { shard, project_id, kind, block };
      change = { key, position: 0, added: new Map(), removed: new Set(), last: -1 };
      shards.set(shard, change);
      changes.push(change);
      return change;
    };
    const fresh = { changeOf, terms: new Map() };
    blocks.set(name, fresh);
    return fresh;
  }

  return {
    table: postings,

    /** Returns the shards that now hold the document, for `remove`. */
    add(document: Numbered, { terms, words }: Analysis, position: number): string {
      const block = blockOf(document);
      const posting = postingWriter(document.number % BLOCK_SIZE, words);
      let shards = "";
      for (const [term, seen] of terms) {
        let lists = block.terms.get(term);
        if (!lists) {
          lists = { postings: "", places: "", change: block.changeOf(shardOf(term)) };
          block.terms.set(term, lists);
          lists.change.added.set(term, lists);
        }
        lists.postings += posting(seen);
        lists.places += seen.places + PLACES_END;
        const { change } = lists;
        if (change.last !== document.number) shards += pair(change.key.shard);
        change.last = document.number;
        change.position = position;
      }
      return shards;
    },

    remove(document: Numbered & { shards: string }, position: number): void {
      const block = blockOf(document);
      for (let at = 0; at < document.shards.length; at += 2) {
        const change = block.changeOf(pairAt(document.shards, at));
        change.removed.add(document.number % BLOCK_SIZE);
        change.position = position;
      }
    },

    async save(tx: Transaction): Promise<number> {
      if (changes.length === 0) return 0;
      // `offset 0` keeps this one index look-up a row, whatever the statistics of a growing table say.
      const found = await tx.rows<Stored & { nth: number; address: string }>(
        `select nth, found.*
         from unnest($1::bigint[], $2::bigint[], $3::text[], $4::bigint[])
           with ordinality as wanted(shard, project_id, kind, block, nth)
         cross join lateral (
           select ctid::text as address, array_to_string(terms, ' ') as terms,
             array_to_string(postings, ' ') as postings, array_to_string(places, ' ') as places
           from search_postings p
           where (p.shard, p.project_id, p.kind, p.block)
             = (wanted.shard, wanted.project_id, wanted.kind, wanted.block)
           offset 0) as found`,
        postings.scope.map((column) => changes.map(({ key }) => key[column])),
      );
      const stored = new Map(found.map((row) => [row.nth - 1, row]));
      const rows = changes
        .map((change, at) => ({ row: applied(change, stored.get(at)), position: change.position }))
        .filter(({ row }) => row.terms.length > 0);
      await tx.rows("delete from search_postings where ctid = any($1::tid[])", [
        found.map(({ address }) => address),
      ]);
      if (rows.length > 0) await tx.copy(...toCopy(postings, rows));
      return found.length + rows.length;
    },
  };
}
