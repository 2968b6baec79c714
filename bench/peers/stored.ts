/** Reads what a mirror's database holds, in pieces, while no reader has it open. */
import { join } from "node:path";
import { PGlite } from "@electric-sql/pglite";
import { homeAt } from "../../base/home.ts";
import { LIVE_SCHEMA } from "../../projections/database/database.ts";

/** About as much as one of labbook's own batches. */
const PAGES_A_PIECE = 256;

export async function withStored<T>(home: string, work: (db: PGlite) => Promise<T>): Promise<T> {
  const { exitCode } = process;
  const db = await PGlite.create(join(homeAt(home).cache, "db"));
  try {
    await db.exec(`set search_path = ${LIVE_SCHEMA}`);
    return await work(db);
  } finally {
    await db.close();
    // PGlite overwrites it as it starts and stops.
    process.exitCode = exitCode;
  }
}

/** Conditions that between them select each row once, in the order of writing. */
async function piecesOf(db: PGlite, table: string): Promise<string[]> {
  const { rows } = await db.query<{ pages: number }>("select (pg_relation_size($1) / 8192)::int as pages", [
    table,
  ]);
  return Array.from(
    { length: Math.ceil((rows[0]?.pages ?? 0) / PAGES_A_PIECE) },
    (_, piece) => `ctid >= '(${piece * PAGES_A_PIECE},0)' and ctid < '(${(piece + 1) * PAGES_A_PIECE},0)'`,
  );
}

export async function* copyLines(db: PGlite, table: string): AsyncGenerator<string> {
  for (const piece of await piecesOf(db, table)) {
    const { blob } = await db.query(`copy (select * from ${table} where ${piece}) to '/dev/blob'`);
    if (blob) yield await blob.text();
  }
}

export type Document = { title: string; body: string };

const DOCUMENTS = {
  items: "select title, coalesce(description, '') as body from items where gone_at is null",
  notes: "select '' as title, body from notes where not system",
};

/** The texts that labbook's search indexes. */
export async function* documents(db: PGlite): AsyncGenerator<Document[]> {
  for (const [table, query] of Object.entries(DOCUMENTS)) {
    for (const piece of await piecesOf(db, table))
      yield (await db.query<Document>(`${query} and ${piece}`)).rows;
  }
}
