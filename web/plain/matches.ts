const UNSPACED = /[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Hangul}\p{sc=Thai}]/u;
const LETTER = String.raw`[\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}\d_]`;

/** A text in pieces, of which every second is one of the words. A script with spaces matches only whole words. */
export function splitAtMatches(text: string, words: string[]): string[] {
  if (words.length === 0) return [text];
  const patterns = words
    .toSorted((a, b) => b.length - a.length)
    .map((word) => {
      const literal = word.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
      return UNSPACED.test(word) ? literal : `(?<!${LETTER})${literal}(?!${LETTER})`;
    });
  return text.split(new RegExp(`(${patterns.join("|")})`, "u"));
}
