import { z } from "zod";
import { defineQuery } from "../definition.ts";
import { warnOfCoverage } from "../parts/coverage.ts";
import { FROM_ITEMS, notGone } from "../parts/items.ts";
import { page, pageInputs } from "../parts/paging.ts";
import { inProject, projectIdOf, projectInput } from "../parts/project.ts";
import { sql } from "../sql.ts";

export const paths = defineQuery({
  name: "paths",
  summary: "List the files and folders that merge requests changed, one level at a time",
  route: "/paths",
  command: { name: "paths", argument: "path", examples: ["labbook paths", "labbook paths src/ -p project"] },
  input: z.object({
    path: z.string().optional().describe("What they start with; end it with / to look inside a folder"),
    project: projectInput,
    ...pageInputs,
  }),
  output: z.array(
    z.object({ path: z.string().describe("A folder's ends in a slash"), merge_request_count: z.int() }),
  ),
  identifying: ["path"],
  async run({ path: start = "", ...input }, context) {
    const projectId = await projectIdOf(context, input.project);
    await warnOfCoverage(context, ["files"], projectId);
    return page(context, input, {
      name: "paths",
      select: sql`path, merge_request_count`,
      from: sql`(
        select ${start}::text || substring(substr(f.new_path, length(${start}::text) + 1) from '^[^/]*/?') as path,
          count(distinct i.id) as merge_request_count
        from ${FROM_ITEMS} join files f on f.item_type = i.type and f.item_id = i.id
        where starts_with(f.new_path, ${start}) and ${notGone()} and ${inProject(sql`i.project_id`, projectId)}
        group by 1
      ) level`,
      where: sql`true`,
      keys: [[sql`path`, "text"]],
      direction: "asc",
    });
  },
});
