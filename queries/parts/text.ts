import { type Sql, sql } from "../sql.ts";

/**
 * The condition that a column holds the text, in any letter case. No character is a wildcard.
 * Unlike `strpos`, `ilike` lets the planner see that a text is rare.
 */
export const contains = (column: Sql, text: string): Sql =>
  sql`${column} ilike ${`%${text.replace(/[\\%_]/g, "\\$&")}%`}`;
