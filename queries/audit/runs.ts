import { z } from "zod";
import { LabbookError } from "../../base/errors.ts";
import { RUN_ENDINGS } from "../../log/events.ts";
import { type Context, defineQuery } from "../definition.ts";
import { instant } from "../parts/items.ts";
import { limitInput, type PageInput, page, pageInputs } from "../parts/paging.ts";
import { timeInputs, within } from "../parts/time.ts";
import { allOf, type Sql, sql } from "../sql.ts";
import { itemsOfRun, runItem, type Span } from "./run-items.ts";

const runStatus = z.enum(["running", ...RUN_ENDINGS]);

export const runRow = z.object({
  id: z.int(),
  status: runStatus,
  command: z.string(),
  trigger: z.string().describe("What started it"),
  targets: z.array(z.string()),
  viewer: z.string().nullable().describe("Whose token it used"),
  started_at: instant,
  finished_at: instant.nullable(),
  duration_ms: z.int(),
  requests: z.int(),
  retries: z.int(),
  failed_requests: z.int(),
  rate_limited_ms: z.int(),
  created: z.int(),
  changed: z.int(),
  gone: z.int(),
  first_position: z.int(),
  last_position: z.int(),
});

const RUN_FIELDS = sql`r.id, seen.status, r.command, r.trigger, r.targets, r.viewer, r.started_at,
  case when seen.status <> 'running' then coalesce(r.finished_at, r.last_event_at) end as finished_at,
  round(1000 * extract(epoch from coalesce(r.finished_at, r.last_event_at) - r.started_at)) as duration_ms,
  r.requests, r.retries, r.failed_requests, r.rate_limited_ms, r.created, r.changed, r.gone,
  r.first_position, r.last_position`;

/** A run that was killed wrote no end. One that ended a moment ago did, in an event that the tables lack. */
async function isAbandoned(context: Context): Promise<boolean> {
  if ((await context.hasWriter()) !== false) return false;
  return !context.seesAll || (await context.event(context.position + 1)) === undefined;
}

/** Runs `r`, the newest first, with their true status as `seen.status`. */
export async function listRuns<T = z.infer<typeof runRow>>(
  context: Context,
  input: PageInput,
  where: Sql,
  more = sql``,
) {
  const [last] = await context.rows<{ id: number; status: string }>(
    sql`select id, status from runs order by id desc limit 1`,
  );
  const alive = last?.status === "running" && !(await isAbandoned(context)) ? last.id : 0;
  return page<T>(context, input, {
    name: "runs",
    select: sql`${RUN_FIELDS} ${more}`,
    from: sql`runs r cross join lateral (
      select case when r.status = 'running' and r.id <> ${alive}::bigint then 'interrupted' else r.status end as status
    ) seen`,
    where,
    keys: [[sql`r.id`, "bigint"]],
    direction: "desc",
  });
}

const noSuchRun = (id: number) =>
  new LabbookError("NOT_FOUND", `There is no run ${id}.`, {
    suggestion: "List the runs to see their ids.",
    actions: ["labbook runs"],
  });

export async function positionsOf(context: Context, id: number): Promise<Span> {
  const [found] = await context.rows<Span>(
    sql`select first_position as first, last_position as last from runs where id = ${id}::bigint`,
  );
  if (!found) throw noSuchRun(id);
  return found;
}

const TRIMMING = { identifying: ["id"], minimal: ["status", "started_at", "requests"] };

export const runs = defineQuery({
  name: "runs",
  summary: "List syncs and other runs that wrote to the log, the newest first",
  route: "/runs",
  command: { name: "runs", examples: ["labbook runs", "labbook runs --status failed --since 7d"] },
  input: z.object({
    status: runStatus.optional().describe("Only runs with this status"),
    ...timeInputs("Started"),
    ...pageInputs,
  }),
  output: z.array(runRow),
  ...TRIMMING,
  run: (input, context) =>
    listRuns(
      context,
      input,
      allOf(
        input.status && sql`seen.status = ${input.status}`,
        within(sql`r.started_at`, input, context.now),
      ),
    ),
});

const runDetail = runRow.extend({
  stages: z.record(z.string(), z.int()).describe("Milliseconds by stage"),
  problems: z.array(
    z.object({
      code: z.string(),
      message: z.string(),
      project: z.string().optional(),
      kind: z.string().optional(),
    }),
  ),
  warnings: z.array(z.string()),
});

export const run = defineQuery({
  name: "run",
  summary: "Show a run: its stages, its problems and the items that it changed",
  route: "/runs/{id}",
  command: { name: "runs", argument: "id", examples: ["labbook runs 12"] },
  input: z.object({
    id: z.int().describe("The run's id"),
    limit: limitInput(100).describe("How many items to list, at most 1000"),
  }),
  output: runDetail.extend({ items: z.array(runItem) }),
  ...TRIMMING,
  async run({ id, limit }, context) {
    const more = sql`, r.stages, r.problems, r.warnings`;
    const [found] = (
      await listRuns<z.infer<typeof runDetail>>(context, { limit: 1 }, sql`r.id = ${id}::bigint`, more)
    ).data;
    if (!found) throw noSuchRun(id);
    const span = { first: found.first_position, last: found.last_position };
    return { data: { ...found, items: await itemsOfRun(context, id, span, limit) } };
  },
});
