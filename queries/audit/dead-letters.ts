import { z } from "zod";
import { defineQuery } from "../definition.ts";
import { refOf } from "../parts/items.ts";
import { page, pageInputs } from "../parts/paging.ts";
import { inProject, projectIdOf, projectInput } from "../parts/project.ts";
import { sql } from "../sql.ts";

const text = z.string().nullable();

export const deadLetters = defineQuery({
  name: "dead_letters",
  summary: "List the payloads that could not be read, the newest first",
  route: "/dead_letters",
  command: { name: "dead-letters", examples: ["labbook dead-letters"] },
  input: z.object({ project: projectInput, ...pageInputs }),
  output: z.array(
    z.object({
      position: z.int().describe("The fetch that holds the payload"),
      kind: z.string(),
      entry_id: text.describe("The payload's own id, where that could be read"),
      project_id: z.int().nullable(),
      project_path: text,
      ref: text,
      reason: z.string(),
    }),
  ),
  identifying: ["position", "kind", "entry_id"],
  minimal: ["reason"],
  async run(input, context) {
    return page(context, input, {
      name: "dead_letters",
      select: sql`l.fetch_position as position, l.kind, nullif(l.entry_id, '') as entry_id,
        nullif(l.project_id, 0) as project_id, p.path as project_path,
        ${refOf(sql`p.path`, sql`l.item_type`, sql`l.iid`)} as ref, l.reason`,
      from: sql`dead_letters l left join projects p on p.id = l.project_id`,
      where: inProject(sql`l.project_id`, await projectIdOf(context, input.project)),
      keys: [
        [sql`l.fetch_position`, "bigint"],
        [sql`l.listing`, "text"],
        [sql`l.entry_id`, "text"],
      ],
      direction: "desc",
    });
  },
});
