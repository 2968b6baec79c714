import { z } from "zod";
import { defineQuery } from "../definition.ts";
import { warnOfCoverage } from "../parts/coverage.ts";
import { referenceRow, referenceType } from "../parts/edges.ts";
import { inProject, projectIdOf, projectInput } from "../parts/project.ts";
import { joined, type Sql, sql } from "../sql.ts";
import { referencesIn } from "./reference-walks.ts";

interface Tally {
  from(projectId: number | undefined): Sql;
  /** What is counted besides the total. */
  parts: Record<string, Sql>;
  /** The kinds of coverage that it depends on. */
  kinds: string[];
}

const each = (names: readonly string[], test: (name: string) => Sql) =>
  Object.fromEntries(names.map((name) => [name, test(name)]));

/** One pass over one table `t`. It is the few gone items that are looked up, not each row's own. */
const rowsOf = (table: Sql, only: Sql) => (projectId: number | undefined) =>
  sql`${table} t where ${only} and ${inProject(sql`t.project_id`, projectId)}
    and t.project_id <> all(array(select id from projects where not mirrored))`;

const OF_LIVE_ITEM = sql`not exists (
  select from items i where i.type = t.item_type and i.id = t.item_id and i.gone_at is not null)`;

const TALLIES = {
  issues: {
    from: rowsOf(sql`items`, sql`t.type = 'issue' and t.gone_at is null`),
    parts: each(["opened", "closed"], (state) => sql`t.state = ${state}`),
    kinds: ["issues"],
  },
  merge_requests: {
    from: rowsOf(sql`items`, sql`t.type = 'merge_request' and t.gone_at is null`),
    parts: each(["opened", "merged", "closed", "locked"], (state) => sql`t.state = ${state}`),
    kinds: ["merge_requests"],
  },
  discussions: {
    from: rowsOf(sql`discussions`, OF_LIVE_ITEM),
    parts: { resolved: sql`t.resolved`, unresolved: sql`t.resolvable and not t.resolved` },
    kinds: ["discussions"],
  },
  notes: {
    from: rowsOf(sql`notes`, OF_LIVE_ITEM),
    parts: { user: sql`not t.system`, system: sql`t.system` },
    kinds: ["discussions"],
  },
  resource_events: {
    from: rowsOf(sql`resource_events`, OF_LIVE_ITEM),
    parts: each(["state", "label", "milestone"], (kind) => sql`t.kind = ${kind}`),
    kinds: ["state_events", "label_events", "milestone_events"],
  },
  references: {
    from: (projectId) => sql`${referencesIn(projectId)} edges`,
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
