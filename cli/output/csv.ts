import { stringify } from "csv-stringify/sync";
import { harmless, harmlessJson, isRecord } from "./harmless.ts";

// A spreadsheet runs a cell that starts like this, also after blanks and in the full-width forms.
const FORMULA = /^\s*[=+\-@＝＋－＠]|^\t/;

function cell(value: unknown): string {
  if (value === null || value === undefined) return "";
  if (typeof value === "number" || typeof value === "boolean") return String(value);
  if (value instanceof Date) return value.toISOString();
  const parts = [value].flat();
  const text = parts.every((part) => typeof part !== "object")
    ? harmless(parts.join(","))
    : harmlessJson(value);
  return FORMULA.test(text) ? `'${text}` : text;
}

export const csvHeader = (columns: string[]): string =>
  columns.length > 0 ? stringify([columns.map(cell)]) : "";

/** A list of plain values is joined by commas; anything deeper is JSON. */
export const csvRows = (rows: unknown[], columns: string[]): string =>
  stringify(rows.map((row) => (isRecord(row) ? columns.map((name) => cell(row[name])) : [cell(row)])));
