/** Projects, and the labels and milestones that each can use. */
import { z } from "zod";
import { defineQuery } from "../definition.ts";
import { warnOfCoverage } from "../parts/coverage.ts";
import { instant } from "../parts/items.ts";
import { page, pageInputs, type SortKey } from "../parts/paging.ts";
import { inProject, projectIdOf, projectInput } from "../parts/project.ts";
import { allOf, type Sql, sql } from "../sql.ts";

const text = z.string().nullable();
const owner = { project_id: z.int(), project_path: z.string() };

/** Only the start of a name is sorted by, which keeps a cursor short. */
const byName = (name: Sql): SortKey => [sql`lower(left(${name}, 200))`, "text"];
const BY_PROJECT: SortKey[] = [byName(sql`p.path`), [sql`p.id`, "bigint"]];

/** As a difference, both counts come from an index alone. */
function itemCount(type: string): Sql {
  const all = sql`select count(*) from items i where i.project_id = p.id and i.type = ${type}`;
  return sql`(${all}) - (${all} and i.gone_at is not null)`;
}

export const projects = defineQuery({
  name: "projects",
  summary: "List the mirrored projects",
  route: "/projects",
  command: { name: "projects", examples: ["labbook projects"] },
  input: z.object({ project: projectInput, ...pageInputs }),
  output: z.array(
    z.object({
      id: z.int(),
      path: z.string(),
      name: text,
      description: text,
      default_branch: text,
      visibility: text,
      archived: z.boolean(),
      issue_count: z.int(),
      merge_request_count: z.int(),
      created_at: instant.nullable(),
      web_url: text,
    }),
  ),
  identifying: ["id", "path"],
  minimal: ["web_url"],
  async run(input, context) {
    const projectId = await projectIdOf(context, input.project);
    await warnOfCoverage(context, ["issues", "merge_requests"], projectId);
    return page(context, input, {
      name: "projects",
      select: sql`p.id, p.path, p.name, p.description, p.default_branch, p.visibility, p.archived,
        ${itemCount("issue")} as issue_count, ${itemCount("merge_request")} as merge_request_count,
        p.created_at, p.web_url`,
      from: sql`projects p`,
      where: sql`p.mirrored and ${inProject(sql`p.id`, projectId)}`,
      keys: BY_PROJECT,
      direction: "asc",
    });
  },
});

export const labels = defineQuery({
  name: "labels",
  summary: "List each project's labels, its groups' included",
  route: "/labels",
  command: { name: "labels", examples: ["labbook labels -p group/project"] },
  input: z.object({ project: projectInput, ...pageInputs }),
  output: z.array(z.object({ id: z.int(), ...owner, name: z.string(), description: text, color: text })),
  identifying: ["id", "project_id", "name"],
  async run(input, context) {
    const projectId = await projectIdOf(context, input.project);
    await warnOfCoverage(context, ["labels"], projectId);
    return page(context, input, {
      name: "labels",
      select: sql`l.id, l.project_id, p.path as project_path, l.name, l.description, l.color`,
      from: sql`labels l join projects p on p.id = l.project_id and p.mirrored`,
      where: inProject(sql`p.id`, projectId),
      keys: [...BY_PROJECT, byName(sql`l.name`), [sql`l.id`, "bigint"]],
      direction: "asc",
    });
  },
});

export const milestones = defineQuery({
  name: "milestones",
  summary: "List each project's milestones, its groups' included",
  route: "/milestones",
  command: { name: "milestones", examples: ["labbook milestones --state active"] },
  input: z.object({
    project: projectInput,
    state: z.enum(["active", "closed"]).optional().describe("Only milestones in this state"),
    ...pageInputs,
  }),
  output: z.array(
    z.object({
      id: z.int(),
      iid: z.int().nullable(),
      ...owner,
      title: z.string(),
      description: text,
      state: text,
      start_date: z.iso.date().nullable(),
      due_date: z.iso.date().nullable(),
      web_url: text,
    }),
  ),
  identifying: ["id", "project_id", "title"],
  minimal: ["state", "due_date"],
  async run(input, context) {
    const projectId = await projectIdOf(context, input.project);
    await warnOfCoverage(context, ["milestones"], projectId);
    return page(context, input, {
      name: "milestones",
      select: sql`m.id, m.iid, m.project_id, p.path as project_path, m.title, m.description, m.state,
        m.start_date, m.due_date, m.web_url`,
      from: sql`milestones m join projects p on p.id = m.project_id and p.mirrored`,
      where: allOf(inProject(sql`p.id`, projectId), input.state && sql`m.state = ${input.state}`),
      keys: [...BY_PROJECT, [sql`m.id`, "bigint"]],
      direction: "asc",
    });
  },
});
