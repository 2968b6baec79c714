/** Naming a moment of the log: a time, `run:ID` (that run's end) or `position:N`. */
import { LabbookError } from "../../base/errors.ts";
import type { Head } from "../../log/event-log.ts";
import { positionsOf } from "../audit/runs.ts";
import type { Context } from "../definition.ts";
import { parseTime } from "../parts/time.ts";
import { sql } from "../sql.ts";

export const WHEN_FORMS = "a time, run:ID (that run's end) or position:N";

export interface Moment extends Head {
  recorded_at: string;
}

async function positionAt(context: Context, typed: string): Promise<number> {
  const [, form, digits] = /^(run|position)\s*:\s*(\d{1,15})$/i.exec(typed.trim()) ?? [];
  if (form?.toLowerCase() === "run") return (await positionsOf(context, Number(digits))).last;
  if (form) return Number(digits);
  if (/^(run|pos|\d+$)/i.test(typed.trim())) {
    throw new LabbookError("USAGE", `${JSON.stringify(typed.slice(0, 80))} names no moment.`, {
      suggestion: `Write ${WHEN_FORMS}.`,
    });
  }
  const time = parseTime(typed, context.now, "end");
  const [last] = await context.rows<{ position: number }>(sql`
    select position from events
    where recorded_at <= ${time}::timestamptz
      and position <= (select max(last_position) from runs where started_at <= ${time}::timestamptz)
    order by position desc limit 1`);
  if (last) return last.position;
  const first = await context.event(1);
  throw new LabbookError("NOT_FOUND", `The mirror knew nothing at ${time}.`, {
    suggestion: first ? `Its first sync began at ${first.recorded_at}.` : "Nothing has been synced yet.",
  });
}

export async function resolveWhen(context: Context, typed: string): Promise<Moment> {
  const position = await positionAt(context, typed);
  let event = position >= 1 && position <= context.position ? await context.event(position) : undefined;
  const page = (event?.data as { page?: { number: number; of: number } } | undefined)?.page;
  // A listing counts only once its last page is in.
  if (page && page.number < page.of) event = await context.event(position - page.number);
  if (event) return { position: event.position, hash: event.hash, recorded_at: event.recorded_at };
  throw new LabbookError("NOT_FOUND", `The log has no position ${position}.`, {
    suggestion: context.position > 0 ? `Positions run from 1 to ${context.position}.` : "The log is empty.",
  });
}

export const saysWhen = ({ position, recorded_at }: Moment): string =>
  `This is what the mirror knew at ${recorded_at} (position ${position}), not what GitLab showed then, nor what it shows now.`;
