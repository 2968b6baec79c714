import { type Sql, sql } from "../sql.ts";

/** The condition that a column holds the text, in any letter case. No character is a wildcard. */
export const contains = (column: Sql, text: string): Sql => sql`strpos(lower(${column}), lower(${text})) > 0`;
