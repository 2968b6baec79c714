import { z } from "zod";
import { DURATION_FORMS, parseDuration } from "../../base/duration.ts";
import { refused } from "../../base/errors.ts";
import { listRuns, runRow } from "../audit/runs.ts";
import { type Context, defineQuery } from "../definition.ts";
import { type Coverage, coverageGaps, NOTHING_MIRRORED, readCoverage } from "../parts/coverage.ts";
import { instant } from "../parts/items.ts";
import { countRows } from "../parts/paging.ts";
import { inProject, projectIdOf, projectInput } from "../parts/project.ts";
import { sql } from "../sql.ts";

const kindStatus = z.object({
  kind: z.string(),
  fresh_as_of: instant.nullable().describe("By GitLab's clock; null until it has been fetched in full"),
  pending: z.int().describe("Items for which it is still to fetch"),
  blocked: z.string().nullable().describe("Why it cannot be fetched"),
  off: z.boolean(),
});

const projectStatus = z.object({
  id: z.int(),
  path: z.string(),
  open_swept_at: instant.nullable().describe("Every open item has been read again since then"),
  all_swept_at: instant.nullable(),
  sweep_pending: z.int(),
  dead_letters: z.int(),
  kinds: z.array(kindStatus),
});

const projection = z.object({ name: z.string(), version: z.int(), position: z.int() });

const mirror = z.object({
  log_id: z.string().nullable(),
  gitlab_url: z.string().nullable(),
  viewer: z.string().nullable().describe("Whose token the mirror uses"),
  groups: z.array(z.string()),
  wanted: z.array(z.string()).describe("Projects that were asked for and have not been found yet"),
});

const NO_MIRROR = { log_id: null, gitlab_url: null, viewer: null, groups: [], wanted: [] };

/** A project lacks these until its first sync reports them, and is not healthy without them. */
const ESSENTIAL_KINDS = ["issues", "merge_requests", "discussions"];

function maxAgeOf(typed: string | undefined, { settings }: Context): number {
  const age = typed === undefined ? settings.staleAfter : parseDuration(typed);
  if (age !== undefined) return age;
  throw refused("max_age", typed, DURATION_FORMS);
}

async function coverageOf(context: Context, projectId: number | undefined): Promise<Coverage[]> {
  const reported = await context.rows<{ kind: string }>(sql`select distinct kind from coverage`);
  const kinds = [...new Set([...ESSENTIAL_KINDS, ...reported.map(({ kind }) => kind).sort()])];
  const rows = await readCoverage(context, kinds, projectId);
  return rows.filter((row) => row.reported || ESSENTIAL_KINDS.includes(row.kind));
}

export const status = defineQuery({
  name: "status",
  summary: "Show how fresh and complete the mirror is",
  route: "/status",
  command: { name: "status", examples: ["labbook status", "labbook status --check --max-age 15min"] },
  input: z.object({
    project: projectInput,
    check: z.boolean().default(false).describe("Make the command exit with 19 unless the mirror is healthy"),
    max_age: z
      .string()
      .optional()
      .describe("How old a healthy mirror may be, such as 15min; the staleAfter setting without it"),
  }),
  output: z.object({
    healthy: z.boolean().describe("There are no problems"),
    problems: z.array(z.string()),
    ...mirror.shape,
    position: z.int(),
    last_run: runRow.nullable(),
    dead_letters: z.int(),
    projects: z.array(projectStatus),
    todos: kindStatus.nullable(),
    projections: z.array(projection),
  }),
  identifying: ["healthy"],
  minimal: ["problems"],
  async run(input, context) {
    const maxAge = maxAgeOf(input.max_age, context);
    const projectId = await projectIdOf(context, input.project);
    const [about = NO_MIRROR] = await context.rows<z.infer<typeof mirror>>(
      sql`select log_id, gitlab_url, viewer, groups, wanted from mirror`,
    );
    const projects = await context.rows<Omit<z.infer<typeof projectStatus>, "kinds">>(sql`
      select p.id, p.path, s.open_swept_at, s.all_swept_at, coalesce(s.sweep_pending, 0) as sweep_pending,
        (select count(*) from dead_letters l where l.project_id = p.id) as dead_letters
      from projects p left join sweeps s on s.project_id = p.id
      where p.mirrored and ${inProject(sql`p.id`, projectId)}
      order by p.path collate "C"`);
    const coverage = await coverageOf(context, projectId);
    const kindsOf = (id: number) =>
      coverage.filter((row) => row.project_id === id).map((row) => kindStatus.parse(row));
    const deadLetters = await countRows(context, sql`dead_letters`, inProject(sql`project_id`, projectId));
    const [lastRun = null] = (await listRuns(context, { limit: 1 }, sql`true`)).data;

    const counted = coverage.filter((row) => !row.off && row.project_id === (projectId ?? row.project_id));
    const problems = [
      ...(projects.length === 0 ? [NOTHING_MIRRORED] : []),
      ...(projectId === undefined ? about.wanted : []).map(
        (name) => `${name} was asked for and has not been found.`,
      ),
      ...coverageGaps(counted, context.now, maxAge),
      ...(deadLetters > 0
        ? [`Payloads could not be read: \`labbook dead-letters\` lists ${deadLetters}.`]
        : []),
    ];
    if (lastRun && lastRun.status !== "succeeded" && lastRun.status !== "running") {
      context.warn(`The last run ended as ${lastRun.status}: see \`labbook runs ${lastRun.id}\`.`);
    }
    return {
      data: {
        healthy: problems.length === 0,
        problems,
        ...about,
        position: context.position,
        last_run: lastRun,
        dead_letters: deadLetters,
        projects: projects.map((project) => ({ ...project, kinds: kindsOf(project.id) })),
        todos: kindsOf(0)[0] ?? null,
        projections: await context.rows<z.infer<typeof projection>>(sql`
          select projection as name, version, position from checkpoints order by projection collate "C"`),
      },
    };
  },
});
