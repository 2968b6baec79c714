import { z } from "zod";
import { defineQuery } from "../definition.ts";
import { warnOfCoverage } from "../parts/coverage.ts";
import { FROM_ITEMS, MERGE_REQUEST_FIELDS, mergeRequestRow } from "../parts/items.ts";
import { page } from "../parts/paging.ts";
import { PATH_FORMS } from "../parts/path.ts";
import { inProject } from "../parts/project.ts";
import { thread } from "../parts/threads.ts";
import { within } from "../parts/time.ts";
import { changesPath, DATED_AT } from "../parts/touches.ts";
import { allOf, sql } from "../sql.ts";
import { changeFields, fileChange, fileInputs, findFile, namedFile, threadsOn } from "./file-parts.ts";

const row = mergeRequestRow.extend({ ...fileChange.shape, discussions: z.array(thread).optional() });
const output = namedFile.extend({ merge_requests: z.array(row) });

export type FileHistory = z.infer<typeof output>;

export const fileHistory = defineQuery({
  name: "file_history",
  summary: "List the merge requests that changed a file, the newest first",
  route: "/file-history",
  command: {
    name: "file-history",
    argument: "path",
    examples: [
      "labbook file-history src/auth/login.ts",
      "labbook file-history login.ts --merged --discussions",
    ],
  },
  input: z.object({
    path: z.string().describe(`The path of ${PATH_FORMS}`),
    merged: z.boolean().default(false).describe("Only merge requests that were merged"),
    discussions: z.boolean().default(false).describe("Add each one's review threads on the file"),
    ...fileInputs,
  }),
  output,
  identifying: ["path"],
  async run(input, context) {
    const { projectId, path, names } = await findFile(context, input.path, input);
    const { data: rows, next_cursor = null } = await page<z.infer<typeof row>>(context, input, {
      name: "file_history",
      select: sql`${MERGE_REQUEST_FIELDS}, ${changeFields(path)}`,
      from: FROM_ITEMS,
      where: allOf(
        changesPath(path),
        inProject(sql`i.project_id`, projectId),
        input.merged && sql`i.state = 'merged'`,
        within(DATED_AT, input, context.now),
      ),
      keys: [
        [DATED_AT, "timestamptz"],
        [sql`i.id`, "bigint"],
      ],
      direction: "desc",
    });
    if (!input.discussions) return { data: { ...names, merge_requests: rows }, next_cursor };
    await warnOfCoverage(context, ["discussions"], projectId);
    const threadsOf = await threadsOn(context, path, rows);
    const merge_requests = rows.map((each) => ({ ...each, discussions: threadsOf(each.ref) }));
    return { data: { ...names, merge_requests }, next_cursor };
  },
});
