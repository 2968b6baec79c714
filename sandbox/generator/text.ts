import type { Random } from "./random.ts";

const words = (text: string) => text.trim().split(/\s+/);

const COMMON_WORDS = words(`
  the to a is we this it in and of that for on not be with when should can but if as are have from so will
  test error change user request fails after before because would need also still only now there which
  cache query page build job branch token timeout retry database index server client config deploy release
  pipeline migration endpoint response header session login upload export import search filter report queue
  worker memory latency regression flaky crash warning log metric alert permission role invoice payment
  webhook schema column table lock transaction rollback backup restore cluster node container image proxy
  certificate password email notification dashboard button modal layout locale timezone pagination cursor
  slow broken missing duplicate empty invalid stale expired unexpected optional default production staging
  review reproduce refactor rename remove update upgrade validate handle return ignore document measure
  think agree maybe probably instead already again later thanks looks good works seems happens breaks
`);
const SYLLABLES = words("ba ce di fo gu ha ji ka le mi no pu ra se ti vo wu xa yo zen tor lin mar pex");
const VERBS = words(
  "Fix Add Update Remove Improve Support Handle Refactor Document Investigate Allow Speed-up",
);
const AREAS = words("auth billing search api storage notifications admin reports sync import settings audit");
const FILES = words("index service model handler client config schema cache queue errors routes validation");
const PLACES: [directory: string, suffix: string][] = [
  ["src", ".ts"],
  ["tests", ".test.ts"],
  ["web/components", ".tsx"],
  ["docs", ".md"],
  ["db/migrations", ".sql"],
  ["deploy/charts", ".yaml"],
];

/** Everyday words first, then a long tail of invented ones, as names and jargon make in real prose. */
const VOCABULARY = COMMON_WORDS.concat(
  SYLLABLES.flatMap((a) => SYLLABLES.flatMap((b) => SYLLABLES.map((c) => c + b + a))),
);

function phrase(random: Random, min: number, max: number): string {
  // Mixing in the everyday words steepens the curve to that of English.
  const word = () => random.zipf(random.chance(0.5) ? COMMON_WORDS : VOCABULARY);
  return Array.from({ length: random.int(min, max) }, word).join(" ");
}

export const randomTitle = (random: Random) =>
  `${random.zipf(VERBS)} ${random.pick(AREAS)} ${random.pick(COMMON_WORDS)} ${phrase(random, 1, 6)}`;

export function randomSentence(random: Random): string {
  const text = phrase(random, 3, 16);
  const code = random.chance(0.1) ? ` \`${random.pick(AREAS)}.${random.pick(FILES)}()\`` : "";
  return `${text.charAt(0).toUpperCase()}${text.slice(1)}${code}${random.chance(0.15) ? "?" : "."}`;
}

export function randomPath(random: Random): string {
  const [directory, suffix] = random.zipf(PLACES);
  return `${directory}/${random.zipf(AREAS)}/${random.zipf(FILES)}${suffix}`;
}

/**
 * Returns a source of passages of about `typical` sentences, with a long tail. They are slices of one
 * text, which V8 shares instead of copying, so half a million of them take little memory.
 */
export function createProse(random: Random, sentences: number): (typical: number) => string {
  const starts = [0];
  const parts = Array.from({ length: sentences }, () => {
    const part = randomSentence(random) + (random.chance(0.2) ? "\n\n" : " ");
    starts.push((starts.at(-1) ?? 0) + part.length);
    return part;
  });
  const text = parts.join("");
  return (typical) => {
    const length = Math.min(sentences, 120, Math.ceil((typical * 0.6) / (1 - random.next()) ** 0.6));
    const first = random.int(0, sentences - length);
    return text.slice(starts[first], starts[first + length]).trimEnd();
  };
}
