import { z } from "zod";
import { type Context, defineQuery } from "../definition.ts";
import { warnOfCoverage } from "../parts/coverage.ts";
import { page, pageInputs } from "../parts/paging.ts";
import { projectInput, resolveProject } from "../parts/project.ts";
import { timeInputs, within } from "../parts/time.ts";
import { FROM_TODOS, TODO_FIELDS, TODO_RANK, todoRow } from "../parts/todos.ts";
import { allOf, sql } from "../sql.ts";

/** A todo may be in a project that is not mirrored, which its id or whole path then names. */
async function projectOfTodos(context: Context, typed: string): Promise<number> {
  const [named] = await context.rows<{ id: number }>(sql`
    select project_id as id from todos
    where lower(${typed.trim()}) in (project_id::text, lower(project_path)) limit 1`);
  return (named ?? (await resolveProject(context, typed))).id;
}

export const todos = defineQuery({
  name: "todos",
  summary: "List your pending todos, by group and the newest first",
  route: "/todos",
  command: { name: "todos", examples: ["labbook todos", "labbook todos --action review_requested"] },
  input: z.object({
    project: projectInput,
    action: z
      .array(z.string())
      .optional()
      .describe("With any of these actions, such as assigned, mentioned or review_requested"),
    ...timeInputs("Created"),
    ...pageInputs,
  }),
  output: z.array(todoRow),
  identifying: ["id"],
  minimal: ["action", "target_title", "target_url"],
  async run(input, context) {
    const actions = input.action?.map((each) => each.trim().toLowerCase());
    await warnOfCoverage(context, ["todos"]);
    return page(context, input, {
      name: "todos",
      select: TODO_FIELDS,
      from: FROM_TODOS,
      where: allOf(
        input.project && sql`t.project_id = ${await projectOfTodos(context, input.project)}::bigint`,
        actions?.length && sql`t.action = any(${actions}::text[])`,
        within(sql`t.created_at`, input, context.now),
      ),
      keys: [
        [TODO_RANK, "bigint"],
        [sql`-t.id`, "bigint"],
      ],
      direction: "asc",
    });
  },
});
