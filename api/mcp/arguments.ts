/** The arguments that every query's tool has beyond the query's own. */
import { z } from "zod";
import { LabbookError } from "../../base/errors.ts";
import type { QueryEntry } from "../../queries/catalog.ts";
import { withMinimal } from "../../queries/fields.ts";
import { unknownName } from "../../queries/names.ts";

export const shaping = z.object({
  fields: z.array(z.string()).optional().describe('Keep only these fields, or ["minimal"]'),
  part: z.string().optional().describe("To read on after a cut: from meta.cuts"),
  offset: z.int().min(0).optional().describe("Goes with part"),
});

/** Agents often send null for an argument that they mean to leave out. */
export function parseArguments<S extends z.ZodObject>(
  schema: S,
  given: Record<string, unknown>,
): z.output<S> {
  const parsed = schema.safeParse(
    Object.fromEntries(Object.entries(given).filter(([, each]) => each !== null)),
  );
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  throw new LabbookError(
    "USAGE",
    `${issue?.path.join(".") || "The arguments"}: ${issue?.message.slice(0, 200)}.`,
    {
      suggestion: "See the tool's input schema.",
    },
  );
}

/** The identifying fields, then the named ones. */
export function fieldsToKeep(query: QueryEntry, named: string[]): string[] {
  const { fields, identifying } = query;
  const chosen = withMinimal(query, named);
  const stranger = chosen.find((name) => !fields.includes(name));
  if (stranger !== undefined) throw unknownName("field", stranger, fields);
  return [...identifying, ...chosen];
}

/** What an answer holds at a path such as `data.discussions.3.notes`, from an offset on. */
export function partOf(data: unknown, part: string, offset: number): string | unknown[] {
  const found = part
    .split(".")
    .reduce<unknown>((value, key) => (Object.hasOwn(Object(value), key) ? Object(value)[key] : undefined), {
      data,
    });
  if (typeof found === "string" || Array.isArray(found)) return found.slice(offset);
  throw new LabbookError(
    "USAGE",
    `The answer has no list or text at ${JSON.stringify(part.slice(0, 200))}.`,
    {
      suggestion: "Take part and offset from meta.cuts, and keep the other arguments as they were.",
    },
  );
}
