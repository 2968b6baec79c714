/** How alike texts are by their words alone, for `related` and `drift` where there are no vectors. */
import { wordOf, writtenWords } from "../../../projections/search/words.ts";
import type { Context } from "../../definition.ts";
import { frequency, rarity, saturated } from "./bm25.ts";
import type { Corpus } from "./corpus.ts";
import { readLists } from "./lists.ts";
import { addScores, type Matches } from "./match.ts";
import { isCommon, termsOf } from "./syntax.ts";

export interface Passage {
  title: string;
  body: string;
}

const MAX_TERMS = 64;

/** The terms that say something, each with the weight that BM25 gives it in a text of average length. */
function weightsOf({ title, body }: Passage): Map<string, number> {
  const termsIn = (text: string) =>
    writtenWords(text).flatMap((written) => termsOf(wordOf(written)).filter((term) => !isCommon(term)));
  const inTitle = new Set(termsIn(title));
  const counts = new Map([...inTitle].map((term) => [term, 0]));
  for (const term of termsIn(body)) counts.set(term, (counts.get(term) ?? 0) + 1);
  return new Map(
    [...counts].map(([term, count]) => [term, saturated(frequency(inTitle.has(term), count, 1))]),
  );
}

/** Scores are shares of what the passage itself would score, so 1 is a copy of it. */
export async function findAlike(context: Context, corpus: Corpus, passage: Passage): Promise<Matches> {
  const weights = new Map([...weightsOf(passage)].sort((a, b) => b[1] - a[1]).slice(0, MAX_TERMS));
  const lists = await readLists(context, corpus, [...weights.keys()]);
  const scores = new Float64Array(corpus.size);
  let best = 0;
  for (const [term, list] of lists) {
    const weight = weights.get(term) ?? 0;
    addScores(scores, corpus, list, weight);
    best += weight * weight * rarity(list.ids.length, corpus.documents);
  }
  const ids: number[] = [];
  for (const [id, score] of scores.entries()) {
    if (score === 0) continue;
    ids.push(id);
    scores[id] = score / best;
  }
  return { ids, scores, admits: () => true };
}

/**
 * The fourth root of the cosine of the texts' terms. Texts on one subject share few words, and the
 * root lifts that to about where a model's similarities lie.
 */
export function likenessTo(passage: Passage): (text: string) => number {
  const base = weightsOf(passage);
  const size = (weights: Map<string, number>) =>
    Math.sqrt([...weights.values()].reduce((sum, each) => sum + each ** 2, 0));
  const baseSize = size(base);
  return (text) => {
    const weights = weightsOf({ title: "", body: text });
    const shared = [...weights].reduce((sum, [term, weight]) => sum + weight * (base.get(term) ?? 0), 0);
    return shared && (shared / baseSize / size(weights)) ** 0.25;
  };
}
