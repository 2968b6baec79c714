import type { QueryEntry } from "./catalog.ts";

/** Keeps the named fields of an object, or of each row of a list, in the order named. */
export function keepFields(data: unknown, names: string[]): unknown {
  if (Array.isArray(data)) return data.map((row) => keepFields(row, names));
  if (typeof data !== "object" || data === null) return data;
  const fields = new Map(Object.entries(data));
  return Object.fromEntries(names.filter((name) => fields.has(name)).map((name) => [name, fields.get(name)]));
}

/** The names, with `minimal` spelt out. */
export const withMinimal = ({ fields, minimal }: QueryEntry, named: string[]): string[] =>
  named.flatMap((name) => (name !== "minimal" ? [name] : minimal.length > 0 ? minimal : fields));
