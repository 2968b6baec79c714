/** Keyset paging: a cursor holds the last row's sort keys, so a deep page costs what the first does. */
import { z } from "zod";
import { LabbookError } from "../../base/errors.ts";
import type { Context, Result } from "../definition.ts";
import { allOf, joined, Sql, sql } from "../sql.ts";
import { isInstant } from "./time.ts";

export const limitInput = (fallback = 20) =>
  z.int().min(1).max(1000).default(fallback).describe("How many rows to return, at most 1000");

export const pageInputs = {
  limit: limitInput(),
  cursor: z.string().optional().describe("The meta.next_cursor of the page before"),
  total: z.boolean().default(false).describe("Count every matching row, in meta.total"),
};

export const directionInput = z.enum(["asc", "desc"]).default("desc").describe("Which way to sort");

export interface PageInput {
  limit: number;
  cursor?: string | undefined;
  total?: boolean | undefined;
}

const KEY_TYPES = {
  bigint: Number.isSafeInteger,
  timestamptz: isInstant,
  text: (value: unknown) => typeof value === "string" && value.isWellFormed() && !value.includes("\0"),
};

type KeyType = keyof typeof KEY_TYPES;
export type Key = string | number;

/** An expression that is never null, and its type. */
export type SortKey = [Sql, KeyType];

/** `order` names the list and its sorting, so that a cursor is refused by any other. */
export const writeCursor = (order: string, keys: Key[]): string =>
  Buffer.from(JSON.stringify([order, ...keys])).toString("base64url");

function decode(cursor: string): unknown[] {
  try {
    return [JSON.parse(Buffer.from(cursor, "base64url").toString())].flat();
  } catch {
    return [];
  }
}

export function readCursor(cursor: string, order: string, types: KeyType[]): Key[] {
  const [itsOrder, ...keys] = decode(cursor);
  const fits = keys.length === types.length && types.every((type, at) => KEY_TYPES[type](keys[at]));
  if (itsOrder === order && fits) return keys as Key[];
  throw new LabbookError("USAGE", "The cursor is damaged, or comes from another list or sort order.", {
    suggestion: "Pass meta.next_cursor unchanged, with the same sorting, or leave it out for the first page.",
  });
}

export interface List {
  /** Tells this list's cursors from those of other lists and sortings. */
  name: string;
  select: Sql;
  from: Sql;
  where: Sql;
  /** Together they tell any two rows apart. An index should have them in this order. */
  keys: SortKey[];
  direction: "asc" | "desc";
}

const word = (text: string) => new Sql([text], []);

export async function countRows(context: Context, from: Sql, where: Sql): Promise<number> {
  const [row] = await context.rows<{ total: number }>(
    sql`select count(*) as total from ${from} where ${where}`,
  );
  return row?.total ?? 0;
}

export async function page<T>(context: Context, input: PageInput, list: List): Promise<Result<T[]>> {
  const { select, from, where, keys, direction } = list;
  const order = `${list.name} ${direction}`;
  const types = keys.map(([, type]) => type);
  // The server's own collation would give PGlite and PostgreSQL different orders.
  const values = keys.map(([value, type]) => (type === "text" ? sql`(${value}) collate "C"` : value));
  const names = keys.map((_, at) => `sort_key_${at}`);
  const listed = (each: (value: Sql, at: number) => Sql) => joined(values.map(each), ", ");

  const last = input.cursor === undefined ? undefined : readCursor(input.cursor, order, types);
  const beyond =
    last &&
    sql`(${joined(values, ", ")}) ${word(direction === "asc" ? ">" : "<")}
      (${listed((_, at) => sql`${last[at]}::${word(`${types[at]}`)}`)})`;
  const rows = await context.rows<Record<string, Key>>(sql`
    select ${select}, ${listed((value, at) => sql`${value} as ${word(`${names[at]}`)}`)}
    from ${from}
    where ${allOf(where, beyond)}
    order by ${listed((_, at) => word(`${names[at]} ${direction}`))}
    limit ${input.limit + 1}`);

  const edge = rows.length > input.limit ? rows[input.limit - 1] : undefined;
  const edgeKeys = names.map((name) => edge?.[name] ?? "");
  const data = rows
    .slice(0, input.limit)
    .map((row) => Object.fromEntries(Object.entries(row).slice(0, -names.length)) as T);
  const result = { data, next_cursor: edge ? writeCursor(order, edgeKeys) : null };
  if (!input.total) return result;
  return { ...result, total: edge || last ? await countRows(context, from, where) : data.length };
}
