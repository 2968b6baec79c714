/** The local user's own SQL, read-only. */
import { LabbookError, messageOf, systemCode } from "../base/errors.ts";
import type { Context } from "./definition.ts";
import { Sql } from "./sql.ts";

const MAX_SQL_ROWS = 100_000;

/** Classes of SQLSTATE that say that the statement is at fault. */
const BY_THE_USER = /^(0A|2[0-9A-F]|3[0-9A-F]|42|54|P0)...$/;

export async function runUserSql(context: Context, text: string): Promise<Record<string, unknown>[]> {
  // As a subquery, it can only be one query: no SET, no COMMIT, and no second statement.
  const statement = `select to_json(q) as row from (\n${text.replace(/[\s;]+$/, "")}\n) q limit ${MAX_SQL_ROWS + 1}`;
  const rows = await context
    .rows<{ row: Record<string, unknown> }>(new Sql([statement], []))
    .catch((error) => {
      if (
        error instanceof LabbookError ||
        !(BY_THE_USER.test(systemCode(error) ?? "") || systemCode(error) === "08P01")
      )
        throw error;
      const refusal = new LabbookError("USAGE", `The SQL was refused: ${messageOf(error)}.`, {
        suggestion:
          "Give one read-only query, starting with select, with or table. docs/tables.md lists the tables.",
      });
      throw Object.assign(refusal, { cause: error });
    });
  if (rows.length > MAX_SQL_ROWS) context.warn(`The result was cut after ${MAX_SQL_ROWS} rows.`);
  return rows.slice(0, MAX_SQL_ROWS).map(({ row }) => row);
}
