import fc from "fast-check";
import { LabbookError } from "../../base/errors.ts";

/** The seed is fixed, so a failure is never luck. To search further, set FUZZ_SEED, and FUZZ_SCALE for more runs. */
export const fuzz = (property, runs = 400) =>
  fc.assert(property, {
    seed: Number(process.env.FUZZ_SEED ?? 1),
    numRuns: runs * Number(process.env.FUZZ_SCALE ?? 1),
  });

const AWKWARD = [
  "\0",
  "\n",
  " ",
  "\t",
  "\ud800",
  "\u202e",
  "\u0301",
  "İ",
  "ß",
  "😀",
  "%",
  "\\",
  "9".repeat(25),
];
const INHERITED = ["__proto__", "constructor", "toString"];

/** Random characters would never get past a parser's first test, so texts are made of its own words. */
export function textOf(words, maxLength = 10) {
  const piece = fc.oneof(
    { weight: 12, arbitrary: fc.constantFrom(...words) },
    { weight: 2, arbitrary: fc.constantFrom(...AWKWARD, ...INHERITED) },
    { weight: 1, arbitrary: fc.string({ unit: "binary", maxLength: 3 }) },
  );
  return fc.array(piece, { maxLength, size: "max" }).map((pieces) => pieces.join(""));
}

/** A sound text with one stretch of it replaced. */
export const damaged = (samples, words) =>
  fc
    .tuple(fc.constantFrom(...samples), fc.nat(400), fc.nat(4), textOf(words, 2))
    .map(([text, at, cut, put]) => {
      const start = at % (text.length + 1);
      return text.slice(0, start) + put + text.slice(start + cut);
    });

/** Undefined where the parser refuses the input as it should. Any other error passes. */
export function orRefusal(parse) {
  try {
    return parse();
  } catch (error) {
    if (error instanceof LabbookError && error.code !== "INTERNAL") return undefined;
    throw error;
  }
}

export const isStorable = (text) => text.isWellFormed() && !text.includes("\0");
