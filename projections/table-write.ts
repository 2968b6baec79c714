/** What a batch does to one table, as plain data: it may be worked out in another thread. */
import type { Transaction } from "./database/database.ts";
import type { Table } from "./table.ts";

export interface TableWrite {
  table: string;
  /** The addresses of the rows to delete. */
  outdated: string[];
  /** How many rows `lines` holds. */
  fresh: number;
  target: string;
  /** In COPY's text format. */
  lines: string | Uint8Array;
}

const ESCAPES: Record<string, string> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t" };
const NEEDS_ESCAPE = /[\\\n\r\t]/;

const escaped = (text: string) =>
  NEEDS_ESCAPE.test(text) ? text.replace(/[\\\n\r\t]/g, (char) => ESCAPES[char] ?? char) : text;

function encoderFor(type: string): ((value: unknown) => string) | undefined {
  if (type.startsWith("jsonb")) return (value) => escaped(JSON.stringify(value));
  if (type.startsWith("bigint[]")) return (value) => `{${(value as number[]).join(",")}}`;
  if (type.startsWith("text[]")) {
    const element = (text: string) => `"${text.replace(/["\\]/g, "\\$&")}"`;
    return (value) => escaped(`{${(value as string[]).map(element).join(",")}}`);
  }
  return type.startsWith("text") ? (escaped as (value: unknown) => string) : undefined;
}

export function writeOf(
  table: Table,
  rows: { row: Record<string, unknown>; position: number }[],
  outdated: string[] = [],
): TableWrite {
  const columns = Object.entries(table.columns).map(([name, type]) => ({ name, encode: encoderFor(type) }));
  const cells: unknown[] = [];
  const lines = rows.map(({ row, position }) => {
    let at = 0;
    for (const { name, encode } of columns) {
      const value = row[name];
      cells[at++] = value === null ? "\\N" : encode ? encode(value) : (value ?? "undefined");
    }
    cells[at] = position;
    return cells.join("\t");
  });
  return {
    table: table.name,
    outdated,
    fresh: rows.length,
    target: `${table.name} (${columns.map(({ name }) => `"${name}"`).join(", ")}, position)`,
    lines: `${lines.join("\n")}\n`,
  };
}

/** Returns how many rows were deleted or inserted, by table. */
export async function carryOut(tx: Transaction, writes: AsyncIterable<TableWrite>) {
  const changed = new Map<string, number>();
  for await (const { table, outdated, fresh, target, lines } of writes) {
    if (outdated.length > 0) await tx.rows(`delete from ${table} where ctid = any($1::tid[])`, [outdated]);
    if (fresh > 0) await tx.copy(target, lines);
    changed.set(table, outdated.length + fresh);
  }
  return changed;
}
