/** The merge requests that have to do with a path. The SQL calls each `i`. */
import { type Sql, sql } from "../sql.ts";
import { commentIsAt, fileIsAt, type ResolvedPath } from "./path.ts";

/** Its merge, else its close, else its last update. It is worded as its index is. */
export const DATED_AT = sql`coalesce(i.merged_at, case when i.state = 'closed' then i.closed_at end, i.updated_at)`;

const changing = (path: ResolvedPath) =>
  sql`select f.item_id from files f where f.item_type = 'merge_request' and ${fileIsAt(sql`f`, path)}`;

const among = (ids: Sql) => sql`i.type = 'merge_request' and i.gone_at is null and i.id in (${ids})`;

/** The condition that it changes the path. */
export const changesPath = (path: ResolvedPath): Sql => among(changing(path));

/** The condition that a note `n` is a comment on the path. */
export const commentsOnPath = (path: ResolvedPath): Sql =>
  sql`n.item_type = 'merge_request' and not n.system and ${commentIsAt(sql`n`, path)}`;

/** The condition that it changes the path, or has a comment on it that meets `counts`. */
export const touchesPath = (path: ResolvedPath, counts = sql`true`): Sql =>
  among(
    sql`${changing(path)} union all select n.item_id from notes n where ${commentsOnPath(path)} and ${counts}`,
  );
