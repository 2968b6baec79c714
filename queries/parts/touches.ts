/** The merge requests that have to do with a path. The SQL calls each `i`. */
import { type Sql, sql } from "../sql.ts";
import { commentIsAt, fileIsAt, type ResolvedPath } from "./path.ts";

/** Its merge, else its close, else its last update. It is worded as its index is. */
export const DATED_AT = sql`coalesce(i.merged_at, case when i.state = 'closed' then i.closed_at end, i.updated_at)`;

const having = (rows: Sql, test: Sql) => sql`i.type = 'merge_request' and i.gone_at is null and exists (
  select from ${rows} t where t.item_type = 'merge_request' and t.item_id = i.id and ${test})`;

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
export function touchesPath(path: ResolvedPath, asOf?: string): Sql {
  const isSeen = asOf ? sql`t.created_at <= ${asOf}::timestamptz` : sql`true`;
  return having(
    FILES_AND_NOTES,
    sql`(t.is_file and ${fileIsAt(sql`t`, path)} or not t.is_file and ${commentsOnPath(sql`t`, path)} and ${isSeen})`,
  );
}
