/**
 * Tells a quotation of a text without holding the text.
 *
 * A phrase is a line of it, or a word of it that looks like a secret. It is compared as its words
 * alone, in lower case, so markup and line breaks do not hide it. Phrases do not overlap as
 * shingles would: a fingerprint can confirm a whole guess, but gives no way from one word to the next.
 * Fingerprints are in the log for good, so how they are made and matched must never change.
 */
import { sha256 } from "../../log/line.ts";
import { REDACTED, type Span } from "../../log/redaction/eraser.ts";

/** Before a phrase, it means that the phrase counts only where it opens a quoted line. */
const QUOTE = ">";
const WORD = /[\p{L}\p{N}]+|(?<=^[ \t]*)>/gmu;
const QUOTED_LINE = /^[ \t]*>.*/gm;
const BETWEEN_TOKENS = /[\s=:;,@"'`()<>[\]{}]+/;
const PUNCTUATION = /[^\s\p{L}\p{N}"'`()<>[\]{}]/u;

/** A shorter line may be anyone's words, so it is erased only where it is marked as a quotation. */
const TELLING_LENGTH = 16;
const CHECKSUMS = 251;

interface Word {
  text: string;
  start: number;
  end: number;
  /** It opens a quoted line. */
  isQuoted: boolean;
}

function wordsIn(text: string): Word[] {
  const words: Word[] = [];
  let isQuoted = false;
  for (const { 0: found, index } of text.matchAll(WORD)) {
    const end = index + found.length;
    if (found !== QUOTE) words.push({ text: found.toLowerCase(), start: index, end, isQuoted });
    isQuoted = found === QUOTE;
  }
  return words;
}

const joined = (words: Word[]) => words.map(({ text }) => text).join(" ");

/** A text as its words alone. */
export const plain = (text: string): string => joined(wordsIn(text));

function checksum(word: string): number {
  let sum = 0;
  for (let at = 0; at < word.length; at++) sum = (sum * 31 + word.charCodeAt(at)) % CHECKSUMS;
  return sum;
}

const digestOf = (salt: string, phrase: string) => sha256(`${salt}\n${phrase}`).slice(0, 16);

/** How many words it has, a checksum that spares most hashing, and a digest. */
export function fingerprintOf(salt: string, phrase: string): string {
  const words = phrase.split(" ").filter((word) => word !== QUOTE);
  const sum = words.reduce((total, word) => total + checksum(word), 0);
  return `${words.length}:${sum % CHECKSUMS}:${digestOf(salt, phrase)}`;
}

const asPhrase = (words: string) => (words.length >= TELLING_LENGTH ? words : `${QUOTE} ${words}`);

function looksSecret(token: string): boolean {
  if (/[#!]\d+\W*$/.test(token) && /^[\w./-]*\/|^[#!]/.test(token)) return false;
  const words = plain(token);
  return words.length >= TELLING_LENGTH || (words.length >= 6 && /\p{L}/u.test(words) && /\d/.test(words));
}

export function phrasesOf(text: string): string[] {
  const lines = text.split(REDACTED).flatMap((part) => part.split("\n"));
  const secrets = lines.flatMap((line) => line.split(BETWEEN_TOKENS)).filter(looksSecret);
  return [...lines.map(plain).filter(Boolean).map(asPhrase), ...secrets.map(plain)];
}

/** The lines that `text` marks as quoted and that are part of one of the `plain` originals. */
export function excerptsIn(text: string, originals: string[]): string[] {
  return (text.match(QUOTED_LINE) ?? [])
    .map(plain)
    .filter((words) => words.length >= 6 && originals.some((each) => ` ${each} `.includes(` ${words} `)))
    .map((words) => `${QUOTE} ${words}`);
}

/** Takes in the punctuation at both ends, which may be part of a password. */
function widened(text: string, [from, to]: Span): Span {
  let [start, end] = [from, to];
  while (PUNCTUATION.test(text[start - 1] ?? "")) start--;
  while (PUNCTUATION.test(text[end] ?? "")) end++;
  return [start, end];
}

interface Quotation {
  fingerprint: string;
  span: Span;
  /** It opens a line that is marked as quoted. */
  isMarked: boolean;
}

export function createQuotationFinder(salt: string, fingerprints: string[]) {
  const known = new Set(fingerprints);
  const sumsByLength = new Map<number, Set<number>>();
  for (const fingerprint of fingerprints) {
    const [length = 0, sum = 0] = fingerprint.split(":", 2).map(Number);
    sumsByLength.set(length, (sumsByLength.get(length) ?? new Set<number>()).add(sum));
  }
  return (text: string): Quotation[] => {
    const words = known.size > 0 ? wordsIn(text) : [];
    const totals = [0];
    for (const word of words) totals.push((totals.at(-1) ?? 0) + checksum(word.text));
    const found: Quotation[] = [];
    for (const [length, sums] of sumsByLength) {
      for (let at = 0; at + length <= words.length; at++) {
        const sum = ((totals[at + length] ?? 0) - (totals[at] ?? 0)) % CHECKSUMS;
        const [first, last] = [words[at], words[at + length - 1]];
        if (!sums.has(sum) || !first || !last) continue;
        const phrase = joined(words.slice(at, at + length));
        for (const form of first.isQuoted ? [phrase, `${QUOTE} ${phrase}`] : [phrase]) {
          const fingerprint = `${length}:${sum}:${digestOf(salt, form)}`;
          if (!known.has(fingerprint)) continue;
          found.push({ fingerprint, span: widened(text, [first.start, last.end]), isMarked: first.isQuoted });
        }
      }
    }
    return found;
  };
}
