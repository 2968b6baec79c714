/** The merge requests that have to do with a path. The SQL calls each `i`. */
import type { Context } from "../definition.ts";
import { allOf, joined, type Sql, sql } from "../sql.ts";
import { commentIsAt, fileIsAt, PATH_COLUMNS, type ResolvedPath, testFor } from "./path.ts";

/** Its merge, else its close, else its last update. It is worded as its index is. */
export const DATED_AT = sql`coalesce(i.merged_at, case when i.state = 'closed' then i.closed_at end, i.updated_at)`;

const IS_MERGE_REQUEST = sql`i.type = 'merge_request' and i.gone_at is null`;

/** The condition that it changes the path. */
export const changesPath = (path: ResolvedPath): Sql => sql`${IS_MERGE_REQUEST} and exists (
  select from files t where t.item_type = 'merge_request' and t.item_id = i.id and ${fileIsAt(sql`t`, path)})`;

/** The condition that a note, by its alias, is a comment on the path. */
export const commentsOnPath = (alias: Sql, path: ResolvedPath): Sql =>
  sql`${alias}.item_type = 'merge_request' and not ${alias}.system and ${commentIsAt(alias, path)}`;

/** A merge request's id for each of its changes to the path, and comments on it. Indexes alone give most of them. */
function touches(path: ResolvedPath, asOf?: string): Sql {
  const isComment = allOf(
    sql`item_type = 'merge_request' and not system`,
    asOf && sql`created_at <= ${asOf}::timestamptz`,
  );
  const selects = PATH_COLUMNS.map(
    ({ table, column, only, isOfNote }) => sql`select item_id from ${table}
      where ${allOf(only, testFor(path, sql`project_id`)(column), isOfNote && isComment)}`,
  );
  return joined(selects, " union all ");
}

/** The condition that it changes the path, or has a comment on it, written by `asOf` if that is given. */
export function touchesPath(
  path: ResolvedPath,
  { asOf, isBusy = false }: { asOf?: string | undefined; isBusy?: boolean } = {},
): Sql {
  const ids = touches(path, asOf);
  // Both forms read the ids once. A plain `in` may become a join that reads them again for each merge request.
  const isAmong = isBusy ? sql`(i.id in (${ids})) is true` : sql`i.id = any(array(${ids}))`;
  return sql`${IS_MERGE_REQUEST} and ${isAmong}`;
}

const BUSY_TOUCHES = 1500;

/** Whether it is quicker to go through all merge requests, newest first, than to look up those on the path. */
export async function isBusyPath(context: Context, path: ResolvedPath): Promise<boolean> {
  return (await context.rows(sql`${touches(path)} offset ${BUSY_TOUCHES} limit 1`)).length > 0;
}
