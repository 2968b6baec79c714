import { EARLIEST, parseTime, type TimeInput } from "../parts/time.ts";

/** `since`, or without it the moment that is `span` before `until` or now. */
export function lookBack({ since, until = "now" }: TimeInput, span: number, now: Date): string {
  if (since) return parseTime(since, now);
  const end = Date.parse(parseTime(until, now, "end"));
  return new Date(Math.max(end - span, Date.parse(EARLIEST))).toISOString();
}
