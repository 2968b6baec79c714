/** Finds the documents that a parsed search matches, and scores them. */
import { readPlaces } from "../../../projections/search/postings.ts";
import type { Word } from "../../../projections/search/words.ts";
import type { Context } from "../../definition.ts";
import { rarity, saturated } from "./bm25.ts";
import type { Corpus } from "./corpus.ts";
import { emptyList, type List, readLists, readPrefix } from "./lists.ts";
import { type Clause, type Group, leavesOf, type Phrase, termsOf } from "./syntax.ts";

type Scores = Float64Array | number[];

export interface Matches {
  ids: number[];
  /** By id. */
  scores: Scores;
  /** Whether a document has what the search insists on, and nothing that it leaves out. */
  admits(id: number): boolean;
}

/** The ways in which a text may have a word: as its parts in a row, or as one term. */
const spellingsOf = ({ parts, joins, unspaced }: Word): string[][] =>
  unspaced ? [parts] : [parts, ...joins.map(({ term }) => [term])];

const isOneTerm = ({ words }: Phrase) => words.length === 1 && words[0]?.parts.length === 1;

function union(lists: number[][]): number[] {
  if (lists.length === 1) return lists[0] ?? [];
  const all = new Set<number>();
  for (const list of lists) for (const id of list) all.add(id);
  return [...all];
}

function intersection(lists: number[][]): number[] {
  const [shortest = [], ...others] = lists.toSorted((a, b) => a.length - b.length);
  return others.reduce((kept, list) => {
    const candidates = new Set(kept);
    return list.filter((id) => candidates.has(id));
  }, shortest);
}

function matchPhrase(words: Word[], listOf: (term: string) => List): number[] {
  const spellings = words.map(spellingsOf);
  const candidates = intersection(
    spellings.map((ways) => union(ways.map((terms) => intersection(terms.map((term) => listOf(term).ids))))),
  );
  const wanted = new Set(candidates);
  const runs = new Map<string, Map<number, string>>();
  for (const term of new Set(spellings.flat(2))) {
    const [{ ids, places }, byId] = [listOf(term), new Map<number, string>()];
    for (const [at, id] of ids.entries()) if (wanted.has(id)) byId.set(id, places[at] ?? "");
    runs.set(term, byId);
  }

  return candidates.filter((id) => {
    /** The places at which the phrase so far can end. Undefined before its first term. */
    let ends: Set<number> | undefined;
    const after = (reached: typeof ends, term: string) => {
      const places = readPlaces(runs.get(term)?.get(id) ?? "");
      return new Set(places.filter(([start]) => !reached || reached.has(start)).map(([, end]) => end));
    };
    for (const ways of spellings) {
      ends = new Set(ways.flatMap((terms) => [...(terms.reduce(after, ends) ?? [])]));
      if (ends.size === 0) return false;
    }
    return true;
  });
}

const FEW_POSTINGS = 2000;

/** A slot for every document is megabytes, which soon cost a full garbage collection. A sparse array does for a few. */
function emptyScores(corpus: Corpus, lists: List[]): Scores {
  const postings = lists.reduce((sum, { ids }) => sum + ids.length, 0);
  return postings <= FEW_POSTINGS ? [] : new Float64Array(corpus.size);
}

/** Adds what a term is worth to the score of each document that has it. */
export function addScores(scores: Scores, corpus: Corpus, list: List, weight = 1): void {
  const worth = weight * rarity(list.ids.length, corpus.documents);
  const { ids, frequencies } = list;
  for (let at = 0; at < ids.length; at++) {
    const id = ids[at] ?? 0;
    scores[id] = (scores[id] ?? 0) + worth * saturated(frequencies[at] ?? 0);
  }
}

export async function findMatches(context: Context, corpus: Corpus, search: Group): Promise<Matches> {
  const leaves = leavesOf(search, true);
  const phrases = leaves.filter((leaf) => "words" in leaf);
  const spelled = ({ words }: Phrase) => words.flatMap(spellingsOf).flat();
  const terms = new Set(phrases.flatMap((phrase) => [...spelled(phrase), ...phrase.words.flatMap(termsOf)]));
  const placed = new Set(phrases.filter((phrase) => !isOneTerm(phrase)).flatMap(spelled));
  const lists = await readLists(context, corpus, [...terms], placed);
  for (const prefix of new Set(leaves.flatMap((leaf) => ("prefix" in leaf ? [leaf.prefix] : []))))
    lists.set(`${prefix}*`, await readPrefix(context, corpus, prefix));
  const listOf = (term: string) => lists.get(term) ?? emptyList();

  function evaluate({ all, any, none }: Group) {
    const excluded = new Set(union(none.map(idsOf)));
    const found = all.length > 0 ? intersection(all.map(idsOf)) : union([...new Set(any.map(idsOf))]);
    return { ids: excluded.size > 0 ? found.filter((id) => !excluded.has(id)) : found, excluded };
  }

  function idsOf(clause: Clause): number[] {
    if ("all" in clause) return evaluate(clause).ids;
    if ("prefix" in clause) return listOf(`${clause.prefix}*`).ids;
    return isOneTerm(clause) ? listOf(spelled(clause)[0] ?? "").ids : matchPhrase(clause.words, listOf);
  }

  const { ids, excluded } = evaluate(search);
  const scores = emptyScores(corpus, [...lists.values()]);
  const ranked = leavesOf(search).flatMap((leaf) =>
    "prefix" in leaf ? [`${leaf.prefix}*`] : leaf.words.flatMap(termsOf),
  );
  for (const term of new Set(ranked)) addScores(scores, corpus, listOf(term));
  let required: Set<number> | undefined;
  function admits(id: number): boolean {
    if (search.all.length === 0) return !excluded.has(id);
    required ??= new Set(ids);
    return required.has(id);
  }
  return { ids, scores, admits };
}
