/** The merge requests that have to do with a path. The SQL calls each `i`. */
import type { Context } from "../definition.ts";
import { type Sql, sql } from "../sql.ts";
import { commentIsAt, fileIsAt, type ResolvedPath } from "./path.ts";

/** Its merge, else its close, else its last update. It is worded as its index is. */
export const DATED_AT = sql`coalesce(i.merged_at, case when i.state = 'closed' then i.closed_at end, i.updated_at)`;

const having = (
  rows: Sql,
  test: Sql,
  oneByOne = false,
) => sql`i.type = 'merge_request' and i.gone_at is null and exists (
  select from ${rows} t where t.item_type = 'merge_request' and t.item_id = i.id and ${test}
  ${oneByOne ? sql`offset 0` : sql``})`;

/** The condition that it changes the path. */
export const changesPath = (path: ResolvedPath): Sql => having(sql`files`, fileIsAt(sql`t`, path));

/** The condition that a note, by its alias, is a comment on the path. */
export const commentsOnPath = (alias: Sql, path: ResolvedPath): Sql =>
  sql`${alias}.item_type = 'merge_request' and not ${alias}.system and ${commentIsAt(alias, path)}`;

// With no condition inside the union, the planner may start from the path or, for a busy one, from the newest.
const FILES_AND_NOTES = sql`(
  select true as is_file, item_type, item_id, project_id, old_path, new_path, change, false as system,
    null::timestamptz as created_at
  from files
  union all
  select false, item_type, item_id, project_id, old_path, new_path, null::text, system, created_at from notes)`;

/** The condition that it changes the path, or has a comment on it, written by `asOf` if that is given. */
export function touchesPath(
  path: ResolvedPath,
  { asOf, isBusy = false }: { asOf?: string | undefined; isBusy?: boolean } = {},
): Sql {
  const isSeen = asOf ? sql`t.created_at <= ${asOf}::timestamptz` : sql`true`;
  const test = sql`(t.is_file and ${fileIsAt(sql`t`, path)}
    or not t.is_file and ${commentsOnPath(sql`t`, path)} and ${isSeen})`;
  return having(FILES_AND_NOTES, test, isBusy);
}

const BUSY_CHANGES = 5000;

/** Whether it is quicker to test the newest merge requests one by one than to read all that changed the path. */
export async function isBusyPath(context: Context, path: ResolvedPath): Promise<boolean> {
  if (path.kind !== "folder") return false;
  const beyond = await context.rows(sql`
    select from files f where ${fileIsAt(sql`f`, path)} offset ${BUSY_CHANGES} limit 1`);
  return beyond.length > 0;
}
