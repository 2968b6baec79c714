/**
 * How the index is packed. A row for each term and document would be tens of millions of rows.
 *
 * 1. Documents are numbered in log order, within a project and a kind. An edit takes a new number.
 * 2. A block is 4,096 numbers. A shard is the terms that begin alike. One row is one shard of one block:
 *    its terms in order, and the lists of each, all parted by spaces.
 * 3. A term's `postings` are four base-64 digits a document: its slot in the block (two), its length,
 *    and how often it has the term.
 * 4. A term's `places` are one run a document, each ended by a dot. Only phrases read them.
 */

export const BLOCK_SIZE = 4096;
export const POSTING_WIDTH = 4;
export const PLACES_END = ".";
const SPACE = " ".charCodeAt(0);

const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
const VALUES = new Uint8Array(128);
for (const [value, digit] of [...DIGITS].entries()) VALUES[digit.charCodeAt(0)] = value;

const valueAt = (text: string, at: number) => VALUES[text.charCodeAt(at)] ?? 0;

/** Numbers below 4,096, as two digits each. */
export function pairs(values: number[]): string {
  const digits: number[] = [];
  for (const value of values) digits.push(DIGITS.charCodeAt(value >> 6), DIGITS.charCodeAt(value & 63));
  return String.fromCharCode(...digits);
}

export const pairAt = (text: string, at: number): number => valueAt(text, at) * 64 + valueAt(text, at + 1);

/** Lengths are kept to within 6%. A longer text than the last step counts as one piece of that length. */
const LENGTH_STEP = 1.13;
export const LENGTHS = Array.from(DIGITS, (_, step) => LENGTH_STEP ** step);

export const MAX_LENGTH = Math.round(LENGTH_STEP ** 63);

export const lengthStep = (words: number): number => Math.round(Math.log(words || 1) / Math.log(LENGTH_STEP));

export const lengthStepAt = (postings: string, at: number): number => valueAt(postings, at + 2);
export const isInTitleAt = (postings: string, at: number): boolean => valueAt(postings, at + 3) >= 32;
export const bodyCountAt = (postings: string, at: number): number => valueAt(postings, at + 3) & 31;

const SHARD_STEPS = [32, 16, 2];
export const SHARDS = SHARD_STEPS.reduce((all, size) => all * size);

export const shardOf = (term: string): number =>
  SHARD_STEPS.reduce((shard, size, at) => shard * size + ((term.charCodeAt(at) || 0) % size), 0);

/** The shards that hold the terms with this beginning. */
export function shardsOfPrefix(prefix: string): number[] {
  const length = SHARD_STEPS.slice(prefix.length).reduce((all, size) => all * size, 1);
  return Array.from({ length }, (_, at) => shardOf(prefix) + at);
}

export interface Lists {
  postings: string;
  places: string;
}

/** Writes lists, a byte a digit. `room` is how many occurrences they may hold. */
export function createEncoder(room: number) {
  const [postings, places] = [Buffer.allocUnsafe(room * (POSTING_WIDTH + 1)), Buffer.allocUnsafe(room * 14)];
  const ends = { postings: 0, places: 0 };

  /** Five bits a digit, lowest first. The sixth says that more follow. */
  function varying(value: number): void {
    places[ends.places++] = DIGITS.charCodeAt(value < 32 ? value : 32 + (value & 31));
    if (value >= 32) varying(value >> 5);
  }

  return {
    /** `step` is the distance from the term's place before it in the document. */
    place(step: number, span: number): void {
      varying(step * 2 + (span > 1 ? 1 : 0));
      if (span > 1) varying(span);
    },
    /** Follows the document's places. */
    posting(slot: number, length: number, inTitle: boolean, inBody: number): void {
      places[ends.places++] = PLACES_END.charCodeAt(0);
      postings[ends.postings++] = DIGITS.charCodeAt(slot >> 6);
      postings[ends.postings++] = DIGITS.charCodeAt(slot & 63);
      postings[ends.postings++] = DIGITS.charCodeAt(length);
      postings[ends.postings++] = DIGITS.charCodeAt((inTitle ? 32 : 0) + Math.min(inBody, 31));
    },
    endTerm(): void {
      postings[ends.postings++] = SPACE;
      places[ends.places++] = SPACE;
    },
    /** The lists of the terms since the last call. */
    take(): Lists {
      const lists = {
        postings: postings.toString("latin1", 0, ends.postings - 1),
        places: places.toString("latin1", 0, ends.places - 1),
      };
      ends.postings = ends.places = 0;
      return lists;
    },
  };
}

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
