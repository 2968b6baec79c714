import { z } from "zod";
import { type Context, defineQuery } from "../definition.ts";
import { directionInput, limitInput, pageInputs } from "../parts/paging.ts";
import { inProject, projectIdOf, projectInput } from "../parts/project.ts";
import { type TimeInput, timeInputs, within } from "../parts/time.ts";
import { allOf, sql } from "../sql.ts";
import { changeFields, changeFilters, changeRow, pageOfChanges } from "./changes-rows.ts";
import { positionsOf } from "./runs.ts";

/** The changes are indexed by position only, so the runs of that period bound the search. */
async function inPeriod(context: Context, input: TimeInput) {
  const exact = within(sql`c.recorded_at`, input, context.now);
  if (!context.seesAll || !(input.since || input.until)) return exact;
  const [span] = await context.rows<{ first: number | null; last: number | null }>(sql`
    select min(first_position) as first, max(last_position) as last from runs
    where ${within(sql`greatest(started_at, last_event_at)`, { since: input.since }, context.now)}
      and ${within(sql`least(started_at, last_event_at)`, { until: input.until }, context.now)}`);
  return allOf(exact, sql`c.position between ${span?.first ?? 0} and ${span?.last ?? 0}`);
}

export const changes = defineQuery({
  name: "changes",
  summary: "List the changes that syncs have observed, in the order of the log",
  route: "/changes",
  command: {
    name: "changes",
    examples: [
      "labbook changes --since 1d",
      "labbook changes --after 812 --follow",
      "labbook changes --change deleted -p group/project",
    ],
  },
  input: z.object({
    after: z.int().min(0).optional().describe("Observed after this log position"),
    ...timeInputs("Observed"),
    run: z.int().optional().describe("Observed by this run"),
    project: projectInput,
    ...changeFilters,
    direction: directionInput.default("asc"),
    ...pageInputs,
    limit: limitInput(100),
  }),
  output: z.array(changeRow),
  ...changeFields,
  async run(input, context) {
    const span = input.run !== undefined && context.seesAll && (await positionsOf(context, input.run));
    if ((input.after ?? 0) > context.position) {
      context.warn(
        `The mirror has reached position ${context.position}, so nothing is after ${input.after}.`,
      );
    }
    const where = allOf(
      input.after !== undefined && sql`c.position > ${input.after}`,
      await inPeriod(context, input),
      input.run !== undefined && sql`c.run = ${input.run}`,
      span && sql`c.position between ${span.first} and ${span.last}`,
      inProject(sql`c.project_id`, await projectIdOf(context, input.project)),
    );
    return pageOfChanges(context, input, where);
  },
});
