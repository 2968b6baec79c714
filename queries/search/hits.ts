import { z } from "zod";
import type { Context } from "../definition.ts";
import { type Filters, narrow } from "./filters.ts";
import { FUSION_DEPTH, fuse, type Ranked, ranked } from "./fusion.ts";
import { openCorpus } from "./lexical/corpus.ts";
import { findMatches } from "./lexical/match.ts";
import { leavesOf, parseSearch } from "./lexical/syntax.ts";
import { documentRow, rounded, withRows } from "./rows.ts";
import { countPassing, type Found, lexicalRanking, type Ranking, sift } from "./sieve.ts";
import { createSnipper } from "./snippet.ts";

const rank = z.int().nullable();
const score = z.number().nullable();

export const hitRow = documentRow.extend({
  kind: z.enum(["issue", "mr", "discussion", "note"]),
  snippet: z.string(),
  matched: z.array(z.string()).describe("The words of the title and the snippet that the search asked for"),
  score: z.number().describe("BM25, cosine similarity or the sum of reciprocal ranks, by the mode"),
  explain: z
    .object({ lexical_rank: rank, lexical_score: score, semantic_rank: rank, semantic_score: score })
    .optional(),
});

export type Hit = z.infer<typeof hitRow>;

interface HitRequest extends Filters {
  q: string;
  limit: number;
  /** How many of the best to pass over. */
  offset?: number;
  total?: boolean;
  explain?: boolean;
  /** The texts nearest in meaning, to merge with the lexical matches or to use `alone`. */
  semantic?: { ranking: Ranking; alone: boolean } | undefined;
}

/** Below this similarity a text is no hit in a hybrid search, however few others there are. */
const LEAST_SIMILARITY = 0.2;

async function toHits(context: Context, request: HitRequest, results: Ranked[], byThread: boolean) {
  const snip = createSnipper(parseSearch(request.q));
  const kinds = { issue: "issue", merge_request: "mr", note: byThread ? "discussion" : "note" } as const;
  return (await withRows(context, results)).map(({ found, row: { ref, title, ...row }, body }): Hit => {
    const { lexical_score, semantic_score } = found.ranks;
    const explain = {
      ...found.ranks,
      lexical_score: lexical_score && rounded(lexical_score),
      semantic_score: semantic_score && rounded(semantic_score),
    };
    return {
      ref,
      kind: kinds[found.kind],
      title,
      ...snip(title, body),
      score: Number(found.score.toPrecision(5)),
      ...row,
      ...(request.explain && { explain }),
    };
  });
}

/** The best hits for a search text, lexical unless `semantic` is given. The query must need `search`. */
export async function findHits(
  context: Context,
  request: HitRequest,
): Promise<{ hits: Hit[]; hasMore: boolean; total: number | undefined }> {
  const { limit, offset = 0, semantic } = request;
  const narrowing = await narrow(context, request);
  const search = parseSearch(request.q);
  if (leavesOf(search).length === 0) {
    context.warn(
      search.none.length > 0
        ? "The search only leaves words out. Add one to look for, or put it in quotes to look for it."
        : "The search has no letters or digits to look for.",
    );
  }
  const corpus = await openCorpus(context, narrowing.scope);
  const matches = await findMatches(context, corpus, search);
  const lexical = lexicalRanking(corpus, semantic?.alone ? { ...matches, ids: [] } : matches);
  const wanted = Math.max(offset + limit + 1, semantic ? FUSION_DEPTH : 0);
  const byWords = await sift(context, lexical, narrowing, wanted);

  let results = ranked(byWords, "lexical");
  let onlyByMeaning: Found[] = [];
  if (semantic) {
    const { ids, scores } = semantic.ranking;
    const near = semantic.alone ? ids : ids.filter((id) => (scores[id] ?? 0) >= LEAST_SIMILARITY);
    const admits = (found: Found) => matches.admits(corpus.idOf(found));
    const byMeaning = await sift(
      context,
      { ...semantic.ranking, ids: near },
      narrowing,
      FUSION_DEPTH,
      admits,
    );
    const matched = new Set(lexical.ids);
    onlyByMeaning = byMeaning.filter((found) => !matched.has(corpus.idOf(found)));
    results = semantic.alone ? ranked(byMeaning, "semantic") : fuse(byWords, byMeaning, narrowing);
    if (semantic.alone && results.length === FUSION_DEPTH && offset + limit >= FUSION_DEPTH)
      context.warn(`A semantic search ends after the ${FUSION_DEPTH} nearest texts.`);
  }

  async function count(): Promise<number> {
    if (byWords.length < wanted) return results.length;
    const matching = narrowing.isSelective
      ? await countPassing(context, lexical, narrowing)
      : lexical.ids.length;
    return matching + onlyByMeaning.length;
  }
  return {
    hits: await toHits(context, request, results.slice(offset, offset + limit), narrowing.byThread),
    hasMore: results.length > offset + limit,
    total: request.total ? await count() : undefined,
  };
}
