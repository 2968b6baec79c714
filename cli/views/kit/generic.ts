import { fieldsOf } from "../../output/fields.ts";
import { isRecord } from "../../output/harmless.ts";
import type { Screen } from "../../output/screen.ts";
import { fields, section } from "./blocks.ts";
import { type Column, table } from "./table.ts";
import { paragraphs, wrap } from "./text.ts";
import { ago, capitalized, words } from "./words.ts";

const IDENTIFIER = /(^|_)(i?id|position|run|line)$/;

const isNested = (value: unknown) => [value].flat().some(isRecord);

function cell(name: string, value: unknown, screen: Screen): string | number {
  if (value === null || value === undefined) return "";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value === "number") return IDENTIFIER.test(name) ? String(value) : value;
  if (isNested(value)) return JSON.stringify(value);
  if (Array.isArray(value)) return value.join(", ");
  const text = value instanceof Date ? value.toISOString() : String(value);
  return name.endsWith("_at") ? ago(text, screen) : text;
}

/** Draws any data: a list as a table, an object as fields and sections. `keepAll` cuts columns and drops none. */
export function generic(data: unknown, screen: Screen, { keepAll = false } = {}): string {
  if (!isNested(data)) return wrap(String(cell("", data, screen)), screen.width);
  if (!isRecord(data)) {
    const rows = [data].flat().filter(isRecord);
    const columns = fieldsOf(rows).map(
      (name, index): Column<Record<string, unknown>> => ({
        title: words(name),
        cell: (row) => cell(name, row[name], screen),
        min: name === "ref" ? undefined : keepAll ? 12 : 24,
        drop: keepAll ? undefined : index,
      }),
    );
    return table(rows, columns, screen);
  }
  const entries = Object.entries(data);
  return paragraphs(
    fields(
      entries
        .filter(([, value]) => !isNested(value))
        .map(([name, value]) => [words(name), cell(name, value, screen)]),
      screen,
    ),
    ...entries
      .filter(([, value]) => isNested(value))
      .map(([name, value]) => section(capitalized(words(name)), screen, (inner) => generic(value, inner))),
  );
}
