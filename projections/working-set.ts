import { isDeepStrictEqual } from "node:util";
import type { Transaction } from "./database/database.ts";
import type { ScopeFilter } from "./scope-filter.ts";
import { sqlType, type Table } from "./table.ts";
import { type TableWrite, writeOf } from "./table-write.ts";

export type Row = Record<string, unknown>;

interface Held {
  row: Row;
  position: number;
  /** Where the database keeps the row, while it is unchanged. */
  address?: string;
}

/** The rows of one scope, by identity. */
export type Group = Map<unknown, Held>;

function keyOf(row: Row, columns: readonly string[]): unknown {
  if (columns.length === 1) return row[columns[0] ?? ""];
  let key = "";
  for (const column of columns) key += `${row[column]}\0`;
  return key;
}

/** The part of one table that a batch touches: loaded once, changed in memory, written once. */
export function createWorkingSet(table: Table, written?: ScopeFilter) {
  const columns = Object.keys(table.columns);
  const groups = new Map<unknown, Group>();
  const scopes: Row[] = [];
  const outdated: string[] = [];
  const appended: Held[] = [];

  const isSame = (a: Row, b: Row) =>
    columns.every(
      (name) => a[name] === b[name] || (typeof a[name] === "object" && isDeepStrictEqual(a[name], b[name])),
    );

  function retire(held: Held | undefined): void {
    if (held?.address) outdated.push(held.address);
  }

  return {
    /** The scope's rows. They are there once `load` has run. */
    group(scope: Row): Group {
      const key = keyOf(scope, table.scope);
      let group = groups.get(key);
      if (!group) {
        group = new Map();
        groups.set(key, group);
        if (written?.mayHave(table.name, key) ?? true) scopes.push(scope);
      }
      return group;
    },

    async load(rows: Transaction["rows"]): Promise<void> {
      if (scopes.length === 0) return;
      const arrays = table.scope.map((name, at) => `$${at + 1}::${sqlType(table.columns[name])}[]`);
      const matches = table.scope.map((name) => `t."${name}" = wanted."${name}"`);
      const select = `select t.*, t.ctid::text as row_address from ${table.name} t`;
      // `offset 0` keeps this one index look-up a scope, whatever the statistics of a growing table say.
      const found = await rows<Row & { position: number; row_address: string }>(
        table.scope.length === 0
          ? select
          : `select found.* from unnest(${arrays.join(", ")}) as wanted(${table.scope.map((name) => `"${name}"`).join(", ")})
             cross join lateral (${select} where ${matches.join(" and ")} offset 0) as found`,
        table.scope.map((name) => scopes.map((scope) => scope[name])),
        "look-up",
      );
      for (const row of found) {
        const held = { row, position: row.position, address: row.row_address };
        groups.get(keyOf(row, table.scope))?.set(keyOf(row, table.identity), held);
      }
    },

    /** Makes `rows` the whole of the group. A row that is as it was keeps its position. */
    replace(group: Group, rows: Row[], position: number): void {
      if (group.size === 0) {
        for (const row of rows) group.set(keyOf(row, table.identity), { row, position });
        return;
      }
      const next = new Map(rows.map((row) => [keyOf(row, table.identity), row]));
      for (const [key, held] of group) {
        if (next.has(key)) continue;
        retire(held);
        group.delete(key);
      }
      for (const [key, row] of next) {
        const held = group.get(key);
        if (held && isSame(held.row, row)) continue;
        retire(held);
        group.set(key, { row, position });
      }
    },

    append(row: Row, position: number): void {
      appended.push({ row, position });
    },

    save(): TableWrite {
      const fresh = appended;
      for (const [key, group] of groups) {
        if (group.size > 0) written?.add(table.name, key);
        for (const held of group.values()) if (!held.address) fresh.push(held);
      }
      return writeOf(table, fresh, outdated);
    },
  };
}
