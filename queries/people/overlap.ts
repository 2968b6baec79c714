import { z } from "zod";
import type { Context } from "../definition.ts";
import { cut } from "../parts/cut.ts";
import { describeParts, partRow, peopleAt, personRow, type Survey, toPersonRow } from "./involvement.ts";

export const overlapRow = personRow.extend({ merge_requests: z.array(partRow) });

/** Who works at a path, those with the most merge requests first. */
export async function findOverlap(
  context: Context,
  survey: Survey,
  limit: number,
): Promise<z.infer<typeof overlapRow>[]> {
  const people = (await peopleAt(context, survey)).sort((a, b) => b.parts.length - a.parts.length);
  const listed = cut(context, people, limit, "people").map((person) => ({
    row: toPersonRow(person),
    parts: cut(context, person.parts, limit, "someone's merge requests"),
  }));
  const describe = await describeParts(
    context,
    listed.flatMap(({ parts }) => parts),
  );
  return listed.map(({ row, parts }) => ({ ...row, merge_requests: parts.flatMap(describe) }));
}
