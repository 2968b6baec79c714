/**
 * Passes ranked candidates through the filters, best first, until enough have come through. Every hit
 * comes out of this join, so it is a row of `search_documents` and `items` that the caller may see.
 */
import type { ItemType } from "../../gitlab/fields.ts";
import type { Context } from "../definition.ts";
import { type Sql, sql } from "../sql.ts";
import type { Address, Corpus } from "./lexical/corpus.ts";
import type { Matches } from "./lexical/match.ts";

export interface Found extends Address {
  item_type: ItemType;
  item_id: number;
  /** 0 for an item's own text. */
  note_id: number;
  discussion_id: string | null;
  score: number;
}

/** Candidates by id, best first. */
export interface Ranking {
  ids: number[];
  scores: ArrayLike<number>;
  /** The documents `d` for some of the ids, each with its place `c.nth` among them, from 1. */
  documents(ids: number[]): Sql;
}

export interface Sieve {
  /** About the document `d`, its item `i` and, for a comment, its note `n`. */
  where: Sql;
  /** The comments of one thread are one hit: the best of them. */
  byThread: boolean;
  /** The scope alone does not say which documents pass. */
  isSelective: boolean;
}

const ID_RANGE = 2 ** 27;
const SCORE_STEPS = 10_000;

/** Of equal scores the later id comes first. Both are packed into one number, which sorts five times faster. */
export function bestFirst(ids: number[], scores: ArrayLike<number>): number[] {
  const packed = new Float64Array(ids.length);
  for (const [at, id] of ids.entries())
    packed[at] = Math.round(((scores[id] ?? 0) + 1) * SCORE_STEPS) * ID_RANGE + id;
  packed.sort();
  return ids.map((_, at) => (packed[ids.length - 1 - at] ?? 0) % ID_RANGE);
}

export function lexicalRanking(corpus: Corpus, { ids, scores }: Matches): Ranking {
  return {
    ids: bestFirst(ids, scores),
    scores,
    documents(some) {
      const addresses = some.map(corpus.addressOf);
      return sql`unnest(
          ${addresses.map(({ project_id }) => project_id)}::bigint[],
          ${addresses.map(({ kind }) => kind)}::text[],
          ${addresses.map(({ number }) => number)}::bigint[]
        ) with ordinality as c (project_id, kind, number, nth)
        join search_documents d on (d.project_id, d.kind, d.number) = (c.project_id, c.kind, c.number)`;
    },
  };
}

/** The item `i` and the note `n` of a document `d`. */
export const WITH_OWNERS = sql`
  join items i on i.type = d.item_type and i.id = d.item_id
  left join notes n on n.item_type = d.item_type and n.item_id = d.item_id and n.id = d.note_id`;

// The other tables may be ahead of the index, and have lost a text that it still holds.
const passing = (ranking: Ranking, ids: number[], { where }: Sieve) => sql`
  ${ranking.documents(ids)} ${WITH_OWNERS}
  where i.gone_at is null and (d.note_id = 0 or n.id is not null) and ${where}`;

/** What makes two results the same hit. */
export const identityOf = (found: Found, { byThread }: Sieve): string =>
  `${found.item_type} ${found.item_id} ${byThread ? found.discussion_id : found.note_id}`;

const GROWTH = 8;
const MAX_ROUND = 100_000;

export async function sift(
  context: Context,
  ranking: Ranking,
  sieve: Sieve,
  wanted: number,
  admits: (found: Found) => boolean = () => true,
): Promise<Found[]> {
  const read = sieve.isSelective ? context.rows : context.lookUp;
  const kept = new Map<string, Found>();
  let [from, size] = [0, Math.min(wanted + 5, MAX_ROUND)];
  while (from < ranking.ids.length && kept.size < wanted) {
    const ids = ranking.ids.slice(from, from + size);
    const rows = await read<Omit<Found, "score"> & { nth: number }>(sql`
      select c.nth, d.project_id, d.kind, d.number, d.item_type, d.item_id, d.note_id, n.discussion_id
      from ${passing(ranking, ids, sieve)}
      order by c.nth, d.item_type, d.item_id, d.note_id`);
    for (const { nth, ...row } of rows) {
      const found = { ...row, score: ranking.scores[ids[nth - 1] ?? 0] ?? 0 };
      const identity = identityOf(found, sieve);
      if (kept.size < wanted && !kept.has(identity) && admits(found)) kept.set(identity, found);
    }
    [from, size] = [from + size, Math.min(size * GROWTH, MAX_ROUND)];
  }
  return [...kept.values()];
}

export async function countPassing(context: Context, ranking: Ranking, sieve: Sieve): Promise<number> {
  const hits = sieve.byThread ? sql`distinct (d.item_type, d.item_id, n.discussion_id)` : sql`*`;
  const [row] = await context.rows<{ total: number }>(
    sql`select count(${hits}) as total from ${passing(ranking, ranking.ids, sieve)}`,
  );
  return row?.total ?? 0;
}
