export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const UNITS: [RegExp, number][] = [
  [/^ms$/, 1],
  [/^(s|secs?|seconds?)$/, SECOND],
  [/^(mins?|minutes?)$/, MINUTE],
  [/^(h|hrs?|hours?)$/, HOUR],
  [/^(d|days?)$/, DAY],
  [/^(w|weeks?)$/, 7 * DAY],
  [/^(m|mo|months?)$/, 30 * DAY],
  [/^(y|years?)$/, 365 * DAY],
];

export const DURATION_FORMS = "a duration such as 30s, 15min, 12h, 7d, 2w, 6m (months) or 1y";

/** Milliseconds, or undefined for text that is no duration. A month is 30 days and a year 365. */
export function parseDuration(text: string): number | undefined {
  const [, amount, unit] = /^(\d{1,6}(?:\.\d{1,3})?) ?([a-z]{1,8})$/.exec(text.trim().toLowerCase()) ?? [];
  const size = UNITS.find(([pattern]) => pattern.test(unit ?? ""))?.[1];
  return size === undefined ? undefined : Math.round(Number(amount) * size);
}

export function formatDuration(ms: number): string {
  if (ms < SECOND) return `${Math.round(ms)} ms`;
  if (ms < 10 * SECOND) return `${(ms / SECOND).toFixed(1)} s`;
  if (ms < 2 * MINUTE) return `${Math.round(ms / SECOND)} s`;
  if (ms < 2 * HOUR) return `${Math.round(ms / MINUTE)} min`;
  if (ms < 2 * DAY) return `${Math.round(ms / HOUR)} h`;
  return `${Math.round(ms / DAY)} days`;
}
