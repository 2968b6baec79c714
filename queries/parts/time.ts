import { z } from "zod";
import { DAY, parseDuration } from "../../base/duration.ts";
import { LabbookError } from "../../base/errors.ts";
import { allOf, type Sql, sql } from "../sql.ts";

/** The times that both PostgreSQL and a four-digit ISO 8601 year can hold. */
export const EARLIEST = "0001-01-01T00:00:00.000Z";
export const LATEST = "9999-12-31T23:59:59.999Z";

const FORMS = "30min, 12h, 7d, 2w, 6m (months), 1y, yesterday, 2026-03-04 or 2026-03-04T09:30:00Z";

/** Whether a value is a real time in the form that answers have. */
export const isInstant = (value: unknown): boolean =>
  typeof value === "string" && /^(?!0000)\d{4}-/.test(value) && new Date(value).toJSON() === value;

function day(year = "", month = "", date = ""): string | undefined {
  const text = `${year}-${month.padStart(2, "0")}-${date.padStart(2, "0")}`;
  return isInstant(`${text}T00:00:00.000Z`) ? text : undefined;
}

/** The days that the text could mean. */
function readings(text: string, now: Date): string[] {
  const daysAgo = ["today", "yesterday"].indexOf(text);
  if (daysAgo >= 0) return [new Date(now.getTime() - daysAgo * DAY).toISOString().slice(0, 10)];
  const [, a = "", b, c = ""] = /^(\d{1,4})[-/.](\d{1,2})[-/.](\d{1,4})$/.exec(text) ?? [];
  const days = a.length === 4 ? [day(a, b, c)] : [day(c, a, b), day(c, b, a)];
  return [...new Set(days)].filter((each) => each !== undefined);
}

// In a URL's query string, the plus sign of an offset arrives as a space.
const ISO_TIME =
  /^(\d{4})-(\d\d)-(\d\d)[t ](\d\d:\d\d(?::\d\d(?:[.,]\d{1,9})?)?)(?: ?z| ?utc| ?([-+ ])(\d\d)(?::?(\d\d))?)?$/;

function moment(text: string, now: Date): number {
  const ago = text === "now" ? 0 : parseDuration(text.replace(/ ago$/, ""));
  if (ago !== undefined) return now.getTime() - ago;
  const [, year, month, date, clock = "", sign, hours = "00", minutes = "00"] = ISO_TIME.exec(text) ?? [];
  const on = day(year, month, date);
  const offset = `${sign === "-" ? "-" : "+"}${hours}:${minutes}`;
  return on ? Date.parse(`${on}T${clock.replace(",", ".")}${offset}`) : Number.NaN;
}

/**
 * A time as ISO 8601. A day gives its first millisecond, or with `end` its last. Days, and times
 * without an offset, are in UTC, so that an answer does not depend on where the reader runs.
 */
export function parseTime(typed: string, now: Date, edge: "start" | "end" = "start"): string {
  const text = typed.trim().toLowerCase();
  const shown = JSON.stringify(typed.slice(0, 80));
  const [one, other] = readings(text, now);
  if (one && other) {
    throw new LabbookError("USAGE", `${shown} could be ${one} or ${other}.`, {
      suggestion: "Write the one that you mean as year-month-day.",
      candidates: [one, other],
    });
  }
  if (one) return one + (edge === "start" ? EARLIEST : LATEST).slice(10);
  const ms = moment(text, now);
  if (Number.isNaN(ms)) {
    throw new LabbookError("USAGE", `${shown} is not a time.`, { suggestion: `Write it like ${FORMS}.` });
  }
  return new Date(Math.min(Math.max(ms, Date.parse(EARLIEST)), Date.parse(LATEST))).toISOString();
}

/** `what` begins each description, as in "Updated". */
export const timeInputs = (what: string) => ({
  since: z.string().optional().describe(`${what} at or after this time: 7d, yesterday, a date or ISO 8601`),
  until: z.string().optional().describe(`${what} at or before this time; a date includes its whole day`),
});

export interface TimeInput {
  since?: string | undefined;
  until?: string | undefined;
}

function spanOf(input: TimeInput, now: Date): TimeInput {
  const since = input.since && parseTime(input.since, now);
  const until = input.until && parseTime(input.until, now, "end");
  if (since && until && since > until) {
    throw new LabbookError("USAGE", `since (${since}) is after until (${until}).`, {
      suggestion: "Swap them: since is the earlier time.",
    });
  }
  return { since, until };
}

/** The condition that a column lies within `since` and `until`. */
export function within(column: Sql, input: TimeInput, now: Date): Sql {
  const { since, until } = spanOf(input, now);
  return allOf(
    since && sql`${column} >= ${since}::timestamptz`,
    until && sql`${column} <= ${until}::timestamptz`,
  );
}

/** The same test, for rows that are already read. */
export function createdWithin(input: TimeInput, now: Date): (row: { created_at: string }) => boolean {
  const { since = EARLIEST, until = LATEST } = spanOf(input, now);
  return ({ created_at }) => created_at >= since && created_at <= until;
}
