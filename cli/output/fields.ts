import { isRecord } from "./harmless.ts";

/** The fields that any of the rows has, in the order they first appear. */
export const fieldsOf = (rows: unknown[]): string[] => [
  ...new Set(rows.filter(isRecord).flatMap(Object.keys)),
];

/** Lifts the fields of nested objects to the top, as `issues.total`. */
export function flattened(data: Record<string, unknown>, prefix = ""): Record<string, unknown> {
  const entries = Object.entries(data).flatMap(([name, value]) =>
    isRecord(value) ? Object.entries(flattened(value, `${prefix}${name}.`)) : [[prefix + name, value]],
  );
  return Object.fromEntries(entries);
}
