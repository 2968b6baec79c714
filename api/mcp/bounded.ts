/**
 * A query's answer for an agent, whose context is small.
 *
 * 1. A list with a cursor is never trimmed here. It is asked for again with a lower limit, so the
 *    cursor is the query's own and follows the last row shown.
 * 2. Whatever else is left out is named in `meta.cuts`, with the arguments that fetch it.
 */
import { LabbookError } from "../../base/errors.ts";
import type { QueryEntry } from "../../queries/catalog.ts";
import type { Answer, Meta } from "../../queries/definition.ts";
import { keepFields } from "../../queries/fields.ts";
import type { RawInput } from "../../queries/input.ts";
import type { Ask } from "../context.ts";
import { fieldsToKeep, parseArguments, partOf, shaping } from "./arguments.ts";
import { type Cut, countFitting, shorten, sizeOf } from "./shorten.ts";

/** Of `data`, as JSON. */
const MAX_DATA_BYTES = 24_000;

export interface ToolAnswer {
  summary: string;
  ok: true;
  data: unknown;
  meta: Meta & { cuts: Cut[] };
}

const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? "" : "s"}`;

function headline(data: unknown, { total }: Meta): string {
  if (Array.isArray(data))
    return `${counted(data.length, "row")}${total === undefined ? "" : ` of ${total}`}.`;
  const { ref, title, state } = Object(data);
  const lists = Object.entries(Object(data)).flatMap(([name, value]) =>
    Array.isArray(value) && typeof value[0] === "object" ? `${name}: ${value.length}` : [],
  );
  const item = ref && title ? [`${ref}${state ? ` (${state})` : ""} ${JSON.stringify(title)}`] : [];
  return `${[...item, ...lists].join(", ") || "One object"}.`;
}

function summed(lead: string, { data, cuts }: ReturnType<typeof shorten>, meta: Meta): ToolAnswer {
  const sentences = [
    lead,
    meta.next_cursor && "There are more: pass meta.next_cursor as cursor.",
    cuts.length > 0 &&
      `This answer was cut in ${counted(cuts.length, "place")}: repeat the call with a part and offset from meta.cuts for the rest.`,
    meta.warnings.length > 0 && `Read the ${counted(meta.warnings.length, "warning")} in meta.warnings.`,
  ];
  return { summary: sentences.filter(Boolean).join(" "), ok: true, data, meta: { ...meta, cuts } };
}

export async function boundedAnswer(query: QueryEntry, given: RawInput, ask: Ask): Promise<ToolAnswer> {
  const { fields: _fields, part: _part, offset: _offset, ...input } = given;
  const { fields, part, offset } = parseArguments(shaping, given);
  const kept = fields?.length ? fieldsToKeep(query, fields) : undefined;
  async function page(more: RawInput = {}): Promise<Answer> {
    const answer = await ask(query.name, { ...input, ...more });
    return kept ? { ...answer, data: keepFields(answer.data, kept) } : answer;
  }
  if (part === undefined && offset !== undefined) {
    throw new LabbookError("USAGE", "offset goes with part.", {
      suggestion: "For the next page of a list, pass meta.next_cursor as cursor.",
    });
  }

  let { data, meta } = await page();
  if (part !== undefined) {
    const rest = shorten(partOf(data, part, offset ?? 0), MAX_DATA_BYTES, part, offset);
    // This page's cursor may lie beyond that of the smaller page in which the cut was made.
    return summed(`${part}, from ${offset ?? 0}.`, rest, { ...meta, next_cursor: null });
  }

  const parameter = (name: string) => query.parameters.find((each) => each.name === name);
  const asked = parameter("cursor") ? Number(input.limit ?? parameter("limit")?.fallback) : 1;
  let limit = asked;
  while (limit > 1 && sizeOf(data) > MAX_DATA_BYTES) {
    limit = Array.isArray(data)
      ? Math.min(limit - 1, countFitting(data, MAX_DATA_BYTES))
      : Math.floor(limit / 2);
    ({ data, meta } = await page({ limit }));
  }
  const lowered =
    limit < asked && meta.next_cursor ? ` The page was cut to a limit of ${limit}, for its size.` : "";
  return summed(headline(data, meta) + lowered, shorten(data, MAX_DATA_BYTES, "data"), meta);
}
