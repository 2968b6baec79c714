import type { Table } from "./table.ts";

const ESCAPES: Record<string, string> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t" };

const escaped = (text: string) =>
  /[\\\n\r\t]/.test(text) ? text.replace(/[\\\n\r\t]/g, (char) => ESCAPES[char] ?? char) : text;

function encoderFor(type: string): (value: unknown) => string {
  if (type.startsWith("jsonb")) return (value) => escaped(JSON.stringify(value));
  if (type.startsWith("bigint[]")) return (value) => `{${(value as number[]).join(",")}}`;
  if (type.startsWith("text[]")) {
    const element = (text: string) => `"${text.replace(/["\\]/g, "\\$&")}"`;
    return (value) => escaped(`{${(value as string[]).map(element).join(",")}}`);
  }
  return type.startsWith("text") ? (value) => escaped(value as string) : String;
}

/** Rows as the target and the lines of a COPY in text format. */
export function toCopy(
  table: Table,
  rows: { row: Record<string, unknown>; position: number }[],
): [string, string] {
  const columns = Object.entries(table.columns).map(([name, type]) => ({ name, encode: encoderFor(type) }));
  const lines = rows.map(({ row, position }) => {
    const cells = columns.map(({ name, encode }) => {
      const value = row[name];
      return value === null ? "\\N" : encode(value);
    });
    return `${cells.join("\t")}\t${position}\n`;
  });
  return [`${table.name} (${columns.map(({ name }) => `"${name}"`).join(", ")}, position)`, lines.join("")];
}
