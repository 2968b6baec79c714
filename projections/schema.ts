/** A schema's tables and their checkpoints: making, dropping and swapping them. */
import type { Head } from "../log/event-log.ts";
import { EMPTY_HEAD } from "../log/line.ts";
import { type Database, excludeReads, LIVE_SCHEMA, quoted, type Transaction } from "./database/database.ts";
import type { Projection } from "./projection.ts";
import { createStatements } from "./table.ts";

export interface Checkpoint extends Head {
  projection: string;
  version: number;
  tables: string[];
  /** The log's head when the tables were made. */
  made_at: number;
}

export async function readCheckpoints(tx: Transaction): Promise<Checkpoint[]> {
  const lookUp = <T>(text: string) => tx.rows<T>(text, [], "look-up");
  const [table] = await lookUp<{ found: boolean }>("select to_regclass('checkpoints') is not null as found");
  return table?.found ? lookUp<Checkpoint>("select * from checkpoints order by projection") : [];
}

/** Adds empty tables for the projections to a schema, which it creates if need be. */
export async function createTables(tx: Transaction, schema: string, projections: Projection[], head: number) {
  await tx.exec(`
    create schema if not exists ${quoted(schema)};
    create table if not exists checkpoints (
      projection text primary key,
      version bigint not null,
      position bigint not null,
      hash text not null,
      tables text[] not null,
      made_at bigint not null
    );
    ${projections.flatMap(({ tables }) => tables.map(createStatements)).join("\n")}`);
  for (const { name, version, tables } of projections) {
    const values = [name, version, EMPTY_HEAD.hash, tables.map((table) => table.name), head];
    await tx.rows("insert into checkpoints values ($1, $2, 0, $3, $4, $5)", values);
  }
}

export async function schemasLike(db: Database, prefix: string): Promise<string[]> {
  const rows = await db.read(LIVE_SCHEMA, (tx) =>
    tx.rows<{ name: string }>("select nspname as name from pg_namespace where starts_with(nspname, $1)", [
      prefix,
    ]),
  );
  return rows.map(({ name }) => name);
}

export async function dropSchema(db: Database, schema: string): Promise<void> {
  if (!(await schemasLike(db, schema)).includes(schema)) return;
  await db.write(schema, async (tx) => {
    await excludeReads(tx);
    await tx.exec(`drop schema ${quoted(schema)} cascade`);
  });
}

/** Drops the projections' tables from the current schema, whatever version made them. */
export async function dropProjections(tx: Transaction, names: string[]): Promise<void> {
  const stored = (await readCheckpoints(tx)).filter(({ projection }) => names.includes(projection));
  if (stored.length === 0) return;
  await excludeReads(tx);
  for (const table of stored.flatMap(({ tables }) => tables)) {
    await tx.exec(`drop table if exists ${quoted(table)} cascade`);
  }
  await tx.rows("delete from checkpoints where projection = any($1)", [names]);
}

/** Puts a schema's tables in place of the live ones, in one transaction. */
export function swapIn(db: Database, schema: string, projections: Projection[]): Promise<void> {
  const names = projections.map(({ name }) => name);
  return db.write(LIVE_SCHEMA, async (tx) => {
    await excludeReads(tx);
    await dropProjections(tx, names);
    for (const { name } of projections.flatMap(({ tables }) => tables)) {
      await tx.exec(`alter table ${quoted(schema)}.${name} set schema ${LIVE_SCHEMA}`);
    }
    await tx.exec(`
      insert into checkpoints select * from ${quoted(schema)}.checkpoints;
      drop schema ${quoted(schema)} cascade`);
  });
}
