// A whole mirror in this process: the sandbox over HTTP, a file log and a real database.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadSettings } from "../../base/settings.ts";
import { createFileLog } from "../../log/file/file-log.ts";
import { sync } from "../../producers/sync.ts";
import { openDatabase } from "../../projections/database/open.ts";
import { createEngine } from "../../queries/engine.ts";
import { serveSandbox } from "../../sandbox/index.ts";
import { freshDatabaseUrl } from "./servers/postgres.ts";
import { seedDatabase } from "./template.ts";

/** The writer's half, with no database. Its waits move the sandbox's clock and take no real time. */
export async function createWriterOnly(world, { settings: given = {}, sandbox = {} } = {}) {
  const home = mkdtempSync(join(tmpdir(), "labbook-"));
  const gitlab = await serveSandbox(world, sandbox);
  const settings = {
    ...loadSettings({ home, gitlabUrl: gitlab.url, gitlabToken: gitlab.token }, {}),
    ...given,
  };
  const log = createFileLog({ folder: settings.home.log, now: () => world.clock.now() });
  const slept = [];
  async function sleep(ms) {
    slept.push(ms);
    await new Promise(setImmediate);
    world.clock.advance(ms);
  }
  /** Gives the report, with `error` where the sync did not fully succeed. */
  async function run(request = {}, options = {}) {
    const merged = { ...settings, ...options.settings };
    const { report, error } = await sync(request, { log, sleep, ...options, settings: merged });
    return { ...report, error };
  }
  async function close() {
    await gitlab.close();
    rmSync(home, { recursive: true, force: true });
  }
  return { home, gitlab, settings, log, slept, sync: run, close };
}

/** With LABBOOK_TEST_ENGINE=postgres, the tables are on a real PostgreSQL server. */
export async function createMirror(world, { now = () => world.clock.now(), projections, ...options } = {}) {
  const writer = await createWriterOnly(world, options);
  const { settings, log } = writer;
  if (process.env.LABBOOK_TEST_ENGINE === "postgres") {
    settings.databaseUrl ??= await freshDatabaseUrl();
  }
  if (!settings.databaseUrl) await seedDatabase(writer.home);
  const notices = [];
  const notice = (line) => void notices.push(line);
  const db = await openDatabase(settings, notice);
  const engine = createEngine({ db, log, settings, notice, now, projections });
  return {
    ...writer,
    db,
    engine,
    notices,
    ask: (query, input = {}, more = {}) => engine.ask({ query, input, waitMs: null, ...more }),
    /** Plain SQL on the live tables, once they have the log's head. */
    async rows(text, params = []) {
      await engine.catchUp();
      return db.read("labbook", (tx) => tx.rows(text, params));
    },
    async close() {
      await engine.close();
      await writer.close();
    },
  };
}
