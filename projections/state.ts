/** Small things that are not derived from the log, and so must outlive a rebuild: tokens and the list of snapshots. */
import { join } from "node:path";
import pLimit from "p-limit";
import { LabbookError } from "../base/errors.ts";
import { readIfPresent, replaceFile } from "../base/files.ts";
import { makePrivateFolder } from "../base/home.ts";
import { type Database, STATE_SCHEMA, type Transaction } from "./database/database.ts";

export interface StateList<T> {
  read(): Promise<T[]>;
  /** Changes take turns, also between the servers of one database. */
  change(edit: (entries: T[]) => T[]): Promise<void>;
}

function inFile<T>(folder: string, name: string): StateList<T> {
  const file = join(folder, `${name}.json`);
  const inTurn = pLimit(1);
  async function read(): Promise<T[]> {
    const text = (await readIfPresent(file))?.toString() ?? "[]";
    try {
      return [...JSON.parse(text)];
    } catch {
      throw new LabbookError("SETTINGS", `${file} is damaged.`, {
        suggestion: `Restore it from a backup, or delete it and create the ${name} again.`,
      });
    }
  }
  return {
    read,
    change: (edit) =>
      inTurn(async () => {
        makePrivateFolder(folder);
        await replaceFile(file, `${JSON.stringify(edit(await read()), null, 2)}\n`);
      }),
  };
}

function inDatabase<T>(db: Database, name: string): StateList<T> {
  async function read(tx: Transaction): Promise<T[]> {
    const [table] = await tx.rows<{ found: boolean }>("select to_regclass('lists') is not null as found");
    const rows = table?.found
      ? await tx.rows<{ entries: T[] }>("select entries from lists where name = $1", [name])
      : [];
    return rows[0]?.entries ?? [];
  }
  return {
    read: () => db.read(STATE_SCHEMA, read),
    change: (edit) =>
      db.writeState(async (tx) => {
        await tx.exec("create table if not exists lists (name text primary key, entries jsonb not null)");
        await tx.rows(
          "insert into lists values ($1, $2::text::jsonb) on conflict (name) do update set entries = excluded.entries",
          [name, JSON.stringify(edit(await read(tx)))],
        );
      }),
  };
}

/** In a shared database, so that all its servers agree; otherwise in a file, because `cache/` may be deleted. */
export const stateList = <T>(db: Database, folder: string, name: string): StateList<T> =>
  db.shared ? inDatabase(db, name) : inFile(folder, name);
