/** Numbers the terms, and remembers which of them each written word gives. The numbers are never stored. */
import { shardOf } from "./postings.ts";
import { wordOf } from "./words.ts";

/** A plan is how many places its word takes and how many terms it has, then each term's id, offset and span. */
export const PLAN_HEAD = 2;
export const PLAN_STEP = 3;

const MAX_PLAN_NUMBERS = 1 << 20;
/** A longer word, such as a sentence of a script without spaces, will hardly come again. */
const MAX_REMEMBERED = 64;

/** A copy, because V8 keeps a whole text alive for as long as a slice of it is. */
const detached = (text: string) => Buffer.from(text, "utf16le").toString("utf16le");

function createVocabulary() {
  const ids = new Map<string, number>();
  const starts = new Map<string, number>();
  const [terms, shards, plans]: [string[], number[], number[]] = [[], [], []];

  function idOf(term: string): number {
    let id = ids.get(term);
    if (id === undefined) {
      id = shards.push(shardOf(term)) - 1;
      terms.push(term);
      ids.set(term, id);
    }
    return id;
  }

  function addPlan(written: string): number {
    const start = plans.length;
    const { parts, joins } = wordOf(written);
    plans.push(parts.length, parts.length + joins.length);
    for (const { term, at, span } of joins) plans.push(idOf(term), at, span);
    for (const [at, part] of parts.entries()) plans.push(idOf(part), at, 1);
    if (written.length <= MAX_REMEMBERED) starts.set(written, start);
    return start;
  }

  return {
    terms,
    shards,
    plans,
    /** Where in `plans` a written word's plan starts. */
    planAt: (written: string): number => starts.get(written) ?? addPlan(detached(written)),
  };
}

export type Vocabulary = ReturnType<typeof createVocabulary>;

let shared = createVocabulary();

/** One serves batch after batch, since most words recur, until it has grown large. */
export function vocabularyForBatch(): Vocabulary {
  if (shared.plans.length > MAX_PLAN_NUMBERS) shared = createVocabulary();
  return shared;
}
