/**
 * Runs a limited caller's SQL so that it cannot reach a hidden row. The search path is emptied, so no
 * table can be found by its bare name, and each statement is given filtered tables under those names.
 */
import { LIVE_SCHEMA, quoted, type Transaction } from "../../projections/database/database.ts";
import type { Table } from "../../projections/table.ts";
import { type Reach, ruleFor } from "./policy.ts";
import type { Access } from "./tokens.ts";

export const seesAll = (access: Access | undefined): boolean => !access || (access.admin && !access.projects);

/** `*` stands for any text, slashes too. A pattern that matches a group matches all that is in it. */
export function matchesPattern(path: string, pattern: string): boolean {
  const [head = "", ...rest] = `${pattern.toLowerCase()}/`.split("*");
  const text = `${path.toLowerCase()}/`;
  let at = text.startsWith(head) ? head.length : -1;
  for (const piece of rest) {
    const found = at < 0 ? -1 : text.indexOf(piece, at);
    at = found < 0 ? -1 : found + piece.length;
  }
  return at >= 0;
}

function shadowOf(table: Table, reach: Reach): string {
  const { condition, masks } = ruleFor(table, reach);
  const columns = [...Object.keys(table.columns), "position"].map(
    (column) => `${masks[column] ?? `t.${quoted(column)}`} as ${quoted(column)}`,
  );
  return `${table.name} as not materialized (
    select ${columns.join(", ")} from ${reach.schema}.${table.name} t where ${condition})`;
}

export async function restrict(
  tx: Transaction,
  schema: string,
  tables: Table[],
  access: Access,
): Promise<Transaction["rows"]> {
  // Today's paths decide, also in a snapshot.
  const projects = await tx.rows<{ id: number; path: string }>(
    `select id, path from ${LIVE_SCHEMA}.projects`,
  );
  const { admin, projects: patterns } = access;
  const allowed = projects.filter(({ path }) => patterns?.some((pattern) => matchesPattern(path, pattern)));
  const reach = { schema: quoted(schema), admin, projectIds: patterns && allowed.map(({ id }) => id) };
  await tx.exec("set local search_path = ''");
  return (text, params) => {
    const words = new Set(text.match(/\w+/g));
    if (words.has(LIVE_SCHEMA) || words.has(schema))
      throw new Error("A query must name its tables without their schema");
    const shadows = tables.filter(({ name }) => words.has(name)).map((table) => shadowOf(table, reach));
    if (words.has("checkpoints")) shadows.push(`checkpoints as (select * from ${reach.schema}.checkpoints)`);
    return tx.rows(
      shadows.length > 0 ? `with ${shadows.join(",\n")}\nselect * from (${text}\n) visible` : text,
      params,
    );
  };
}
