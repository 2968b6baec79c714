/** What `file-history` and `trace` share: a file's names, its changes and the threads on it. */
import { z } from "zod";
import type { Context } from "../definition.ts";
import { warnOfCoverage } from "../parts/coverage.ts";
import { cut } from "../parts/cut.ts";
import { pageInputs } from "../parts/paging.ts";
import { commentIsAt, fileIsAt, followRenamesInput, type ResolvedPath, resolvePath } from "../parts/path.ts";
import { projectIdOf, projectInput } from "../parts/project.ts";
import {
  DISCUSSION_FIELDS,
  type DiscussionRow,
  FROM_DISCUSSIONS,
  type Thread,
  withNotes,
} from "../parts/threads.ts";
import { timeInputs } from "../parts/time.ts";
import { changedFile } from "../records/item-details.ts";
import { type Sql, sql } from "../sql.ts";

const MAX_THREADS = 50;
const MAX_FILES = 20;

export const fileInputs = {
  project: projectInput,
  follow_renames: followRenamesInput,
  ...timeInputs("Merged, closed or else last updated"),
  limit: pageInputs.limit,
  cursor: pageInputs.cursor,
};

export const namedFile = z.object({
  path: z.string().describe("The file or folder that was found. A folder's ends in a slash"),
  paths: z.array(z.string()).describe("Its names, oldest first"),
});

export async function findFile(
  context: Context,
  typed: string,
  input: z.output<z.ZodObject<typeof fileInputs>>,
) {
  const projectId = await projectIdOf(context, input.project);
  const path = await resolvePath(context, typed, { projectId, followRenames: input.follow_renames });
  await warnOfCoverage(context, ["merge_requests"], projectId);
  const names = path.renames.flatMap((each) => [each.old_path, each.new_path]);
  // A name that the file got back stands where it was last used.
  const paths = names.length > 0 ? [...new Set(names.reverse())].reverse() : [path.path];
  return { projectId, path, names: { path: path.path, paths } };
}

export const fileChange = z.object({
  change: changedFile.shape.change
    .nullable()
    .describe("What it did to the file; modified for a mix, null for comments alone"),
  file_count: z.int().describe("How many files it changed at the path"),
  files: z.array(changedFile).describe(`The first ${MAX_FILES} of them`),
});

export function changeFields(path: ResolvedPath): Sql {
  const own = sql`files f where f.item_type = i.type and f.item_id = i.id and ${fileIsAt(sql`f`, path)}`;
  return sql`
    (select case when count(distinct f.change) > 1 then 'modified' else min(f.change) end from ${own}) as change,
    (select count(*) from ${own}) as file_count,
    (select coalesce(jsonb_agg(listed order by listed.path collate "C", listed.change), '[]') from (
      select f.new_path as path, f.old_path, f.change from ${own}
      order by f.new_path collate "C", f.change limit ${MAX_FILES}
    ) listed) as files`;
}

/** How many lines lie between a discussion `d` and a line. Null for one that is on no line. */
export const distanceTo = (line: number): Sql => sql`(
  select greatest(0, own.first - ${line}::bigint, ${line}::bigint - own.last)
  from (values (coalesce(d.line_start, d.new_line, d.old_line), coalesce(d.line_end, d.new_line, d.old_line)))
    as own (first, last)
  where own.first is not null)`;

/** The review threads on the path, by merge request: oldest first, or with a line the nearest first. */
export async function threadsOn(
  context: Context,
  path: ResolvedPath,
  mergeRequests: { id: number; ref: string }[],
  line?: number,
): Promise<(ref: string) => Thread[]> {
  const rows = await context.rows<DiscussionRow>(sql`
    select ${DISCUSSION_FIELDS} from ${FROM_DISCUSSIONS}
    where d.item_type = 'merge_request' and d.item_id = any(${mergeRequests.map(({ id }) => id)}::bigint[])
      and d.user_note_count > 0 and ${commentIsAt(sql`d`, path)}
    order by ${line === undefined ? sql`` : sql`${distanceTo(line)},`} d.first_note_at, d.first_note_id`);
  const kept = mergeRequests.flatMap(({ ref }) => {
    const own = rows.filter((row) => row.ref === ref);
    return cut(context, own, MAX_THREADS, `threads on ${ref}`, "Use `labbook discussions`");
  });
  const threads = await withNotes(context, kept);
  return (ref) => threads.filter((each) => each.ref === ref);
}
