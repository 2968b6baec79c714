/**
 * How the index is packed. A row for each term and document would be tens of millions of rows.
 *
 * 1. Documents are numbered in log order, within a project and a kind. An edit takes a new number.
 * 2. A block is 4,096 numbers. A shard is the terms that begin alike. One row is one shard of one block.
 * 3. A term's `postings` are four base-64 digits a document: its slot in the block (two), its length,
 *    and how often it has the term.
 * 4. A term's `places` are one run a document, each ended by a dot. Only phrases read them.
 */
import { forEachWord } from "./words.ts";

export const BLOCK_SIZE = 4096;
export const POSTING_WIDTH = 4;
export const PLACES_END = ".";

const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
const VALUES = new Uint8Array(128);
for (const [value, digit] of [...DIGITS].entries()) VALUES[digit.charCodeAt(0)] = value;

const valueAt = (text: string, at: number) => VALUES[text.charCodeAt(at)] ?? 0;

/** A number below 4,096, as two digits. */
export const pair = (value: number): string => DIGITS.charAt(value >> 6) + DIGITS.charAt(value & 63);
export const pairAt = (text: string, at: number): number => valueAt(text, at) * 64 + valueAt(text, at + 1);

/** Lengths are kept to within 6%. A longer text than the last step counts as one piece of that length. */
const LENGTH_STEP = 1.13;
export const LENGTHS = Array.from(DIGITS, (_, step) => LENGTH_STEP ** step);

const lengthStep = (words: number) => Math.min(63, Math.round(Math.log(words || 1) / Math.log(LENGTH_STEP)));

export const lengthStepAt = (postings: string, at: number): number => valueAt(postings, at + 2);
export const isInTitleAt = (postings: string, at: number): boolean => valueAt(postings, at + 3) >= 32;
export const bodyCountAt = (postings: string, at: number): number => valueAt(postings, at + 3) & 31;

const SHARD_STEPS = [32, 16, 2];

export const shardOf = (term: string): number =>
  SHARD_STEPS.reduce((shard, size, at) => shard * size + ((term.charCodeAt(at) || 0) % size), 0);

/** The shards that hold the terms with this beginning. */
export function shardsOfPrefix(prefix: string): number[] {
  const length = SHARD_STEPS.slice(prefix.length).reduce((all, size) => all * size, 1);
  return Array.from({ length }, (_, at) => shardOf(prefix) + at);
}

/** Five bits a digit, lowest first. The sixth says that more follow. */
const varying = (value: number): string =>
  value < 32 ? DIGITS.charAt(value) : DIGITS.charAt(32 + (value & 31)) + varying(value >> 5);

/** Where one document has a term: each first place, and the place after its last. */
export function readPlaces(run: string): [start: number, end: number][] {
  let at = 0;
  const next = (): number => {
    const value = valueAt(run, at++);
    return value < 32 ? value : value - 32 + 32 * next();
  };
  const places: [number, number][] = [];
  for (let start = 0; at < run.length; ) {
    const step = next();
    start += step >> 1;
    places.push([start, start + (step & 1 ? next() : 1)]);
  }
  return places;
}

export interface Occurrences {
  inTitle: boolean;
  inBody: number;
  places: string;
  last: number;
}

export interface Analysis {
  terms: Map<string, Occurrences>;
  /** The body's length in words, up to the last of `LENGTHS`. */
  words: number;
}

export function analyse(title: string, body: string): Analysis {
  const terms = new Map<string, Occurrences>();
  let place = 0;

  function read(text: string, isTitle: boolean): void {
    const note = (term: string, start: number, span: number) => {
      let seen = terms.get(term);
      if (!seen) {
        seen = { inTitle: false, inBody: 0, places: "", last: 0 };
        terms.set(term, seen);
      }
      if (isTitle) seen.inTitle = true;
      else seen.inBody++;
      const step = (start - seen.last) * 2;
      seen.places += span === 1 ? varying(step) : varying(step + 1) + varying(span);
      seen.last = start;
    };
    forEachWord(text, ({ parts, joins }) => {
      for (const { term, at, span } of joins) note(term, place + at, span);
      for (const part of parts) note(part, place++, 1);
    });
  }

  read(title, true);
  // The gap keeps a phrase from running out of the title into the body.
  const start = ++place;
  read(body, false);
  return { terms, words: Math.min(place - start, Math.round(LENGTH_STEP ** 63)) };
}

/** Returns the function that writes this document's posting for a term. */
export function postingWriter(slot: number, words: number): (seen: Occurrences) => string {
  const start = pair(slot) + DIGITS.charAt(lengthStep(words));
  return ({ inTitle, inBody }) => start + DIGITS.charAt((inTitle ? 32 : 0) + Math.min(inBody, 31));
}
