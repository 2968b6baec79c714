/** Cuts text into the terms that are indexed and searched for. A change here changes the index. */
import { stemmer } from "stemmer";

/** A term that covers several parts of a word: all of `camelCase`, or two Chinese characters. */
interface Join {
  term: string;
  /** The first part that it covers, and how many. */
  at: number;
  span: number;
}

export interface Word {
  /** Each takes one place in the text. */
  parts: string[];
  joins: Join[];
  /** Its script has no spaces, so it may be a whole sentence. */
  unspaced: boolean;
}

const UNSPACED = String.raw`[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Hangul}\p{sc=Thai}]`;
const UNSPACED_LETTER = String.raw`[${UNSPACED}&&[\p{L}\p{N}]]`;
const STARTS_UNSPACED = new RegExp(`^${UNSPACED_LETTER}`, "v");
const LETTER = String.raw`[\p{L}\p{N}\p{M}_]`;
/** A run of an unspaced script, or a word with the `.2.3` of a version or the `++` of `C++`. */
const WORD = new RegExp(
  `${UNSPACED_LETTER}[${UNSPACED}&&${LETTER}]*|` +
    String.raw`[${LETTER}--${UNSPACED_LETTER}]+(?:(?<=\d)(?:\.\d+){1,8}|(?:\+\+|(?<=\b[a-zA-Z])#)(?![\p{sc=Latin}\d]))?`,
  "gv",
);
const BETWEEN_PARTS = /[_.]+|(?<=\p{Ll})(?=\p{Lu})|(?<=[\p{Lu}\d])(?=\p{Lu}\p{Ll}{2})/u;

/** Letters whose stroke or ligature Unicode does not take apart. */
const PLAIN: Record<string, string> = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ı: "i", ς: "σ" };
const MAX_TERM = 64;

/** Normalising takes time by the square of a run of marks. Unicode's stream-safe limit for one is 30. */
const TOO_MANY_MARKS = /([\p{M}\uff9e\uff9f]{30})[\p{M}\uff9e\uff9f]+/gu;

const unaccented = (text: string) =>
  text
    .replace(TOO_MANY_MARKS, "$1")
    .normalize("NFKD")
    .replace(/[\u0300-\u036f\ufe00-\ufe0f\s]/gu, "")
    .normalize("NFC");

/** Text in lower case and without accents, as a term has it before it is stemmed. */
export const folded = (text: string): string =>
  unaccented(text)
    .toLowerCase()
    .replace(/[ßæœøłđıς]/g, (letter) => PLAIN[letter] ?? letter);

export function termOf(text: string): string {
  const term = folded(text).slice(0, MAX_TERM).toWellFormed();
  return /^[a-z]+$/.test(term) ? stemmer(term) : term;
}

function spacedWord(text: string): Word {
  const parts = unaccented(text).split(BETWEEN_PARTS).map(termOf).filter(Boolean);
  const joins =
    parts.length > 1 ? [{ term: termOf(text.replaceAll("_", "")), at: 0, span: parts.length }] : [];
  return { parts, joins, unspaced: false };
}

function unspacedWord(text: string): Word {
  const parts = [...unaccented(text)];
  const joins = parts.slice(1).map((part, at) => ({ term: parts[at] + part, at, span: 2 }));
  return { parts, joins, unspaced: true };
}

/** The words of a text, as they are written there. */
export const writtenWords = (text: string): string[] => text.match(WORD) ?? [];

/** Most words need none of the rules but stemming. */
export const isPlain = (written: string): boolean => /^[A-Za-z][a-z]{0,63}$/.test(written);

export function wordOf(text: string): Word {
  if (isPlain(text)) return { parts: [stemmer(text.toLowerCase())], joins: [], unspaced: false };
  return STARTS_UNSPACED.test(text) ? unspacedWord(text) : spacedWord(text);
}

/** Calls `visit` with each word, the text that it came from, and that text's offset. */
export function forEachWord(
  text: string,
  visit: (word: Word, source: string, offset: number) => void,
  isWanted?: (source: string) => boolean,
): void {
  for (const match of text.matchAll(WORD)) {
    if (isWanted && !isWanted(match[0])) continue;
    const word = wordOf(match[0]);
    if (word.parts.length > 0) visit(word, match[0], match.index);
  }
}
