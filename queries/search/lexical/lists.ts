/** Reads the postings of the terms that a search needs. */
import {
  BLOCK_SIZE,
  bodyCountAt,
  isInTitleAt,
  LENGTHS,
  lengthStepAt,
  PLACES_END,
  POSTING_WIDTH,
  pairAt,
  shardOf,
  shardsOfPrefix,
} from "../../../projections/search/postings.ts";
import type { Context } from "../../definition.ts";
import { inProject } from "../../parts/project.ts";
import { sql } from "../../sql.ts";
import { frequency } from "./bm25.ts";
import type { Corpus, Shelf } from "./corpus.ts";
import { shorterStems } from "./syntax.ts";

/** The documents that have a term. */
export interface List {
  ids: number[];
  /** How often each has it, adjusted for its length and its title. */
  frequencies: number[];
  /** Each one's run of places, if they were asked for. */
  places: string[];
}

interface Packed extends Shelf {
  block: number;
  postings: string;
  places?: string | null;
}

export const emptyList = (): List => ({ ids: [], frequencies: [], places: [] });

function unpack(corpus: Corpus, { postings, places, block, project_id, kind }: Packed, list: List): void {
  const first = corpus.idOf({ project_id, kind, number: block * BLOCK_SIZE });
  if (Number.isNaN(first)) return;
  const average = corpus.averageLength(kind);
  const runs = places?.split(PLACES_END);
  for (let at = 0; at < postings.length; at += POSTING_WIDTH) {
    const id = first + pairAt(postings, at);
    if (!corpus.isVisible(id)) continue;
    const length = (LENGTHS[lengthStepAt(postings, at)] ?? 1) / average;
    list.ids.push(id);
    list.frequencies.push(frequency(isInTitleAt(postings, at), bodyCountAt(postings, at), length));
    if (runs) list.places.push(runs[at / POSTING_WIDTH] ?? "");
  }
}

const inScope = ({ scope }: Corpus) =>
  sql`p.kind = any(${scope.kinds}::text[]) and ${inProject(sql`p.project_id`, scope.projectId)}`;

/** Each term's list, with places for those in `placed`. */
export async function readLists(
  context: Context,
  corpus: Corpus,
  terms: string[],
  placed = new Set<string>(),
) {
  const rows = await context.lookUp<Packed & { term: string }>(sql`
    select wanted.term, found.*
    from unnest(${terms}::text[], ${terms.map(shardOf)}::bigint[], ${terms.map((term) => placed.has(term))}::boolean[])
      as wanted (term, shard, placed)
    cross join lateral (
      select p.project_id, p.kind, p.block, split_part(p.postings, ' ', p.nth) as postings,
        case when wanted.placed then split_part(p.places, ' ', p.nth) end as places
      from (select *, array_position(string_to_array(terms, ' '), wanted.term) as nth from search_postings) p
      where p.shard = wanted.shard and strpos(' ' || p.terms || ' ', ' ' || wanted.term || ' ') > 0
        and ${inScope(corpus)}
      offset 0) as found`);
  const lists = new Map(terms.map((term) => [term, emptyList()]));
  for (const row of rows) unpack(corpus, row, lists.get(row.term) ?? emptyList());
  return lists;
}

/** One list for all the terms with a beginning, as if they were the same term. */
export async function readPrefix(context: Context, corpus: Corpus, prefix: string): Promise<List> {
  const stems = shorterStems(prefix);
  const rows = await context.rows<Packed>(sql`
    select p.project_id, p.kind, p.block, string_agg(entry.postings, '') as postings
    from search_postings p,
      unnest(string_to_array(p.terms, ' '), string_to_array(p.postings, ' ')) as entry (term, postings)
    where p.shard = any(${[...shardsOfPrefix(prefix), ...stems.map(shardOf)]}::bigint[]) and ${inScope(corpus)}
      and (starts_with(entry.term, ${prefix}) or entry.term = any(${stems}::text[]))
    group by p.project_id, p.kind, p.block`);
  const all = emptyList();
  for (const row of rows) unpack(corpus, row, all);
  const merged = new Map<number, number>();
  for (const [at, id] of all.ids.entries())
    merged.set(id, (merged.get(id) ?? 0) + (all.frequencies[at] ?? 0));
  return { ids: [...merged.keys()], frequencies: [...merged.values()], places: [] };
}
