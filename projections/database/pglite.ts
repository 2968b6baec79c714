import { existsSync } from "node:fs";
import { rename, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { PGlite } from "@electric-sql/pglite";
import { LabbookError, messageOf } from "../../base/errors.ts";
import { makePrivateFolder } from "../../base/home.ts";
import { type Database, ENTER_STATE, quoted, VALUE_PARSERS } from "./database.ts";
import { flushAndMark, markInUse, mayHaveLostWrites } from "./pglite-folder.ts";
import { createSession } from "./pglite-session.ts";
import { createUpkeep } from "./pglite-upkeep.ts";

interface EmbeddedOptions {
  /** The caller makes sure that no other process has it open: two would both write, and lose data. */
  folder: string;
  notice: (line: string) => void;
}

const SERVER_SETTINGS = [
  "max_wal_size=64MB",
  "min_wal_size=32MB",
  "shared_buffers=64MB",
  "work_mem=16MB",
  "default_statistics_target=30",
  // These guard against a machine crash, after which the database is rebuilt anyway.
  "full_page_writes=off",
  "wal_init_zero=off",
];

function start(dataDir: string): Promise<PGlite> {
  const startParams = [...PGlite.defaultStartParams, ...SERVER_SETTINGS.flatMap((each) => ["-c", each])];
  return PGlite.create({ dataDir, startParams, parsers: VALUE_PARSERS });
}

/** A folder killed halfway through its creation may never open, so it gets its name only when done. */
async function create(folder: string): Promise<PGlite> {
  const draft = `${folder}.new`;
  await rm(draft, { recursive: true, force: true });
  await rm(folder, { recursive: true, force: true });
  try {
    await (await start(draft)).close();
    await rename(draft, folder);
    return await start(folder);
  } catch (error) {
    await rm(draft, { recursive: true, force: true });
    throw new LabbookError("LOG_UNREACHABLE", `No database can be made in ${folder} (${messageOf(error)}).`, {
      suggestion: "Check that the disk is not full: an empty database takes 40 MB. The log is not affected.",
    });
  }
}

async function openOrReplace({ folder, notice }: EmbeddedOptions): Promise<PGlite> {
  makePrivateFolder(dirname(folder));
  const exists = existsSync(folder);
  let flaw = exists && (await mayHaveLostWrites(folder)) ? "may have lost writes in a machine crash" : "";
  if (flaw) await rm(folder, { recursive: true, force: true });
  await markInUse(folder);
  if (exists && !flaw) {
    try {
      return await start(folder);
    } catch {
      flaw = "will not open, being damaged or of another PostgreSQL version";
    }
  }
  if (flaw) notice(`The local database ${flaw}, so it is being rebuilt from the log.`);
  return create(folder);
}

export async function openEmbedded(options: EmbeddedOptions): Promise<Database> {
  // PGlite overwrites the exit code as it starts and stops.
  const { exitCode } = process;
  const db = await openOrReplace(options);
  process.exitCode = exitCode;
  await db.exec("set timezone = 'UTC'");
  const session = createSession(db, () => upkeep.forget());
  const upkeep = createUpkeep(session.alone);
  const { transaction } = session;

  return {
    shared: false,
    lead: async () => true,
    writeState: (work) => transaction(ENTER_STATE, work),
    write: (schema, work) => transaction(`set local search_path = ${quoted(schema)}`, work),
    read: (schema, work) =>
      transaction(`set transaction read only; set local search_path = ${quoted(schema)}`, work),
    noteChanges: upkeep.noteChanges,
    async close() {
      const { exitCode } = process;
      await session.close();
      process.exitCode = exitCode;
      // Without the mark, the worst that follows is a rebuild after the next boot.
      await flushAndMark(options.folder).catch(() => {});
    },
  };
}
