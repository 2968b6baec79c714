import { type Database, LIVE_SCHEMA, quoted, type Transaction } from "./database/database.ts";
import { type Lane, readCheckpoints } from "./lane.ts";

/** Drops the projections' tables from the current schema, whatever version made them. */
export async function dropProjections(tx: Transaction, names: string[]): Promise<void> {
  const stored = (await readCheckpoints(tx)).filter(({ projection }) => names.includes(projection));
  for (const table of stored.flatMap(({ tables }) => tables)) {
    await tx.exec(`drop table if exists ${quoted(table)} cascade`);
  }
  await tx.rows("delete from checkpoints where projection = any($1)", [names]);
}

/** Puts a lane's tables in place of the live ones, in one transaction. */
export function swapIn(db: Database, { schema, projections }: Lane): Promise<void> {
  return db.write(LIVE_SCHEMA, async (tx) => {
    await dropProjections(
      tx,
      projections.map(({ name }) => name),
    );
    for (const { name } of projections.flatMap(({ tables }) => tables)) {
      await tx.exec(`alter table ${quoted(schema)}.${name} set schema ${LIVE_SCHEMA}`);
    }
    await tx.exec(`
      insert into checkpoints select * from ${quoted(schema)}.checkpoints;
      drop schema ${quoted(schema)} cascade`);
  });
}
