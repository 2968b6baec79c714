/** Answers a question from the live tables, from a snapshot, or from an item's past. */
import { LabbookError } from "../base/errors.ts";
import { QUERIES_FOR_ADMINS } from "./access/policy.ts";
import { seesAll } from "./access/restrict.ts";
import { catalog } from "./catalog.ts";
import type { Answer, Context } from "./definition.ts";
import { QUERIES } from "./index.ts";
import { parseInput, type RawInput } from "./input.ts";
import { unknownName } from "./names.ts";
import { inSnapshot, itemAt } from "./past/reading.ts";
import { type Asker, beginReading, forbidden, type Sources } from "./reading.ts";

export interface Question extends Asker {
  query: string;
  input: RawInput;
}

export async function answer(sources: Sources, question: Question): Promise<Answer> {
  const started = performance.now();
  const query = QUERIES.find(({ name }) => name === question.query);
  const entry = catalog().find(({ name }) => name === question.query);
  if (!query || !entry)
    throw unknownName(
      "query",
      question.query,
      QUERIES.map(({ name }) => name),
    );
  const { snapshot, at, ...input } = parseInput(query, entry, question.input);
  if (!seesAll(question.access) && QUERIES_FOR_ADMINS.includes(query.name))
    throw forbidden(`The query ${query.name}`);
  if ((snapshot || at) && !seesAll(question.access)) throw forbidden("Looking into the past");
  if (snapshot && at)
    throw new LabbookError("USAGE", "at and snapshot cannot be used together.", {
      suggestion: "Give one of them.",
    });

  const reading = beginReading(sources, question, query.needs);
  const prepared = await query.prepare?.(input, reading.settings);
  const work = async (context: Context, given: RawInput = input) => ({
    ...(await query.run(given, context, prepared)),
    position: context.position,
  });
  const {
    data,
    next_cursor = null,
    total,
    position,
  } = await (at
    ? itemAt(reading, query, { ...input, at }, work)
    : snapshot
      ? inSnapshot(reading, String(snapshot), work)
      : reading.promptly(work));
  const lag = at ? 0 : reading.lag();
  const behind =
    lag > 0 ? [`This answer is ${lag} log ${lag === 1 ? "event" : "events"} behind the log.`] : [];
  const elapsed_ms = Math.round(performance.now() - started);
  const meta = { elapsed_ms, position, lag, next_cursor, warnings: [...behind, ...reading.warnings] };
  return { ok: true, data, meta: total === undefined ? meta : { ...meta, total } };
}
