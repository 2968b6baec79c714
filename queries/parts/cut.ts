import type { Context } from "../definition.ts";

/** The first rows of a list that has no cursor. Where there are more, a warning says so. */
export function cut<T>(
  context: Context,
  rows: T[],
  limit: number,
  what: string,
  remedy = "Raise the limit",
): T[] {
  if (rows.length > limit) context.warn(`The list of ${what} was cut after ${limit}. ${remedy} to see more.`);
  return rows.slice(0, limit);
}
