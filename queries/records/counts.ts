import { z } from "zod";
import { defineQuery } from "../definition.ts";
import { warnOfCoverage } from "../parts/coverage.ts";
import { edgesIn, referenceRow, referenceType } from "../parts/edges.ts";
import { FROM_ITEMS, notGone } from "../parts/items.ts";
import { inProject, projectIdOf, projectInput } from "../parts/project.ts";
import { FROM_DISCUSSIONS, FROM_NOTES } from "../parts/threads.ts";
import { joined, type Sql, sql } from "../sql.ts";
import { evidenceIn } from "./reference-walks.ts";

interface Tally {
  from(projectId: number | undefined): Sql;
  /** What is counted besides the total. */
  parts: Record<string, Sql>;
  /** The kinds of coverage that it depends on. */
  kinds: string[];
}

const each = (names: readonly string[], test: (name: string) => Sql) =>
  Object.fromEntries(names.map((name) => [name, test(name)]));

const live =
  (tables: Sql, only = sql`true`) =>
  (projectId: number | undefined) =>
    sql`${tables} where ${only} and ${notGone()} and ${inProject(sql`i.project_id`, projectId)}`;

const TALLIES = {
  issues: {
    from: live(FROM_ITEMS, sql`i.type = 'issue'`),
    parts: each(["opened", "closed"], (state) => sql`i.state = ${state}`),
    kinds: ["issues"],
  },
  merge_requests: {
    from: live(FROM_ITEMS, sql`i.type = 'merge_request'`),
    parts: each(["opened", "merged", "closed", "locked"], (state) => sql`i.state = ${state}`),
    kinds: ["merge_requests"],
  },
  discussions: {
    from: live(FROM_DISCUSSIONS),
    parts: { resolved: sql`d.resolved`, unresolved: sql`d.resolvable and not d.resolved` },
    kinds: ["discussions"],
  },
  notes: {
    from: live(FROM_NOTES),
    parts: { user: sql`not n.system`, system: sql`n.system` },
    kinds: ["discussions"],
  },
  resource_events: {
    from: live(sql`${FROM_ITEMS} join resource_events r on r.item_type = i.type and r.item_id = i.id`),
    parts: each(["state", "label", "milestone"], (kind) => sql`r.kind = ${kind}`),
    kinds: ["state_events", "label_events", "milestone_events"],
  },
  references: {
    from: (projectId) => sql`(${edgesIn(evidenceIn(projectId))}) edges`,
    parts: {
      ...each(referenceType.options, (type) => sql`type = ${type}`),
      ...each(referenceRow.shape.methods.element.options, (method) => sql`${method} = any(methods)`),
      unresolved: sql`not resolved`,
    },
    kinds: ["discussions", "links", "closes"],
  },
} satisfies Record<string, Tally>;

/** The command line's shorter names. */
const ALIASES: Record<string, string> = {
  mrs: "merge_requests",
  events: "resource_events",
  refs: "references",
};

const namesOf = ({ parts }: Tally) => ["total", ...Object.keys(parts)];
const schemaOf = (tally: Tally) =>
  z.object(Object.fromEntries(namesOf(tally).map((name) => [name, z.int()])));

export const counts = defineQuery({
  name: "counts",
  summary: "Count what is in the mirror",
  route: "/counts",
  command: { name: "count", argument: "kind", examples: ["labbook count", "labbook count notes -p project"] },
  input: z.object({
    kind: z
      .enum([...Object.keys(TALLIES), ...Object.keys(ALIASES)])
      .optional()
      .describe("Count only these"),
    project: projectInput,
  }),
  output: z.object(
    Object.fromEntries(Object.entries(TALLIES).map(([kind, tally]) => [kind, schemaOf(tally).optional()])),
  ),
  async run(input, context) {
    const projectId = await projectIdOf(context, input.project);
    const only = input.kind && (ALIASES[input.kind] ?? input.kind);
    const chosen = Object.entries<Tally>(TALLIES).filter(([kind]) => !only || kind === only);
    await warnOfCoverage(context, [...new Set(chosen.flatMap(([, { kinds }]) => kinds))], projectId);
    const data: Record<string, Record<string, number>> = {};
    for (const [kind, tally] of chosen) {
      const parts = Object.values(tally.parts).map((test) => sql`count(*) filter (where ${test})`);
      const [row] = await context.rows<{ numbers: number[] }>(sql`
        select jsonb_build_array(count(*), ${joined(parts, ", ")}) as numbers from ${tally.from(projectId)}`);
      data[kind] = Object.fromEntries(namesOf(tally).map((name, at) => [name, row?.numbers[at] ?? 0]));
    }
    return { data };
  },
});
