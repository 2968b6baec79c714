/** One request's way into the tables: the wait for them, the caller's limits, and what it must be warned of. */
import { LabbookError, systemCode } from "../base/errors.ts";
import type { Settings } from "../base/settings.ts";
import { type EventLog, eventAt, type Head } from "../log/event-log.ts";
import { type Database, LIVE_SCHEMA, type Transaction } from "../projections/database/database.ts";
import { isCurrent } from "../projections/live.ts";
import type { Projection } from "../projections/projection.ts";
import type { Projector } from "../projections/projector.ts";
import { readCheckpoints } from "../projections/schema.ts";
import { restrict, seesAll } from "./access/restrict.ts";
import type { Access } from "./access/tokens.ts";
import type { Context } from "./definition.ts";
import type { createSnapshotList } from "./past/snapshot-list.ts";
import type { Sql } from "./sql.ts";

export interface Asker {
  /** How long to wait for the tables to reach the log's head. Null waits for as long as that takes. */
  waitMs: number | null;
  /** While the tables take in a sync, answer at once: the head keeps moving, so every request would meet the whole wait. */
  takesLagInSync?: boolean;
  access?: Access | undefined;
  /** The asker's, where they may differ from the reader's. */
  settings?: Partial<Settings>;
}

export interface Sources {
  db: Database;
  log: EventLog;
  settings: Settings;
  now: () => Date;
  projections: Projection[];
  projector: Projector;
  snapshots: ReturnType<typeof createSnapshotList>;
  /** Runs the part of a request that has the database. */
  timed<T>(request: object, work: () => Promise<T>): Promise<T>;
}

/** PostgreSQL's undefined_table and undefined_column. */
const isMissingInSchema = (error: unknown) => ["42P01", "42703"].includes(systemCode(error) ?? "");

export function notReady(done: number, of: number): LabbookError {
  const share = Math.floor((100 * done) / Math.max(of, 1));
  return new LabbookError(
    "NOT_READY",
    `The tables are being built: ${share}%, at position ${done} of ${of}.`,
    {
      suggestion: "Ask again in a moment.",
    },
  );
}

export const forbidden = (what: string) =>
  new LabbookError("FORBIDDEN", `${what} needs an admin token for all projects.`, {
    suggestion: "Ask whoever runs this server for one: labbook token create NAME --admin.",
  });

/** `needs` names the slow projections to wait for. */
export function beginReading(sources: Sources, asker: Asker, needs: string[] = []) {
  const { db, log, projections, projector, snapshots, timed } = sources;
  const tables = projections.flatMap((each) => each.tables);
  const { access, waitMs, takesLagInSync } = asker;
  const settings = { ...sources.settings, ...asker.settings };
  const patience = waitMs === null ? undefined : AbortSignal.timeout(waitMs);
  const warnings = new Set<string>();
  let lag = 0;

  async function run<T>(
    tx: Transaction,
    schema: string,
    at: Pick<Context, "position" | "now">,
    work: (context: Context) => Promise<T>,
  ) {
    const timeout = Math.min(Math.ceil(settings.queryTimeout), 2 ** 31 - 1);
    if (db.shared) await tx.exec(`set local statement_timeout = ${timeout}`);
    const rows = access && !seesAll(access) ? await restrict(tx, schema, tables, access) : tx.rows;
    function send<R>(statement: Sql, kind?: "look-up"): Promise<R[]> {
      const params: unknown[] = [];
      return rows(statement.render(params), params, kind);
    }
    const context: Context = {
      ...at,
      settings,
      seesAll: seesAll(access),
      rows: (statement) => send(statement),
      lookUp: (statement) => send(statement, "look-up"),
      event: (position) =>
        seesAll(access) ? eventAt(log, position) : Promise.reject(forbidden("A log event")),
      hasWriter: async () => (schema === LIVE_SCHEMA ? log.hasWriter() : undefined),
      snapshots: async () => (seesAll(access) ? snapshots.all() : []),
      warn: (sentence) => void warnings.add(sentence),
    };
    return timed(asker, () => work(context));
  }

  /** Tables that are there can still answer while a broker is down. */
  async function headOfLog(): Promise<Head | undefined> {
    return log.head().catch((error) => {
      if (
        !(error instanceof LabbookError && error.code === "LOG_UNREACHABLE") ||
        projector.progress().position === 0
      )
        throw error;
      warnings.add(`${error.message} This answer may be behind the log.`);
      return undefined;
    });
  }

  async function live<T>(work: (context: Context) => Promise<T>, signal = patience): Promise<T> {
    const head = await headOfLog();
    if (head) await projector.reach(head, needs, signal);
    const target = head?.position ?? 0;
    const needed = projections.filter(({ name, background }) => !background || needs.includes(name));
    let hasOldTables = false;
    const attempt = () =>
      db.read(LIVE_SCHEMA, async (tx) => {
        const stored = await readCheckpoints(tx);
        hasOldTables = !projections.every((each) => isCurrent(stored, each));
        const reached = needed.flatMap(
          ({ name }) => stored.find((each) => each.projection === name)?.position ?? [],
        );
        const position = Math.min(...reached);
        const stuck = projector.failure();
        if (reached.length === 0 || (position === 0 && target > 0)) throw stuck ?? notReady(0, target);
        lag = Math.max(0, target - position);
        if (stuck && lag > 0) warnings.add(`The tables cannot catch up. ${stuck.message}`);
        return run(tx, LIVE_SCHEMA, { position, now: sources.now() }, work);
      });
    return attempt().catch(async (error) => {
      // A user's SQL may name a column that only the new tables will have.
      const isMissing = isMissingInSchema(error) || (hasOldTables && isMissingInSchema(error?.cause));
      if (!isMissing || (projector.isLeading() && !projector.progress().rebuild)) throw error;
      if (projector.isLeading() && (await projector.rebuilt(patience))) return attempt();
      throw projector.failure() ?? notReady(projector.progress().rebuild?.position ?? 0, target);
    });
  }

  /** For an answer that may lag. Where there is nothing to answer from yet, hurrying would only bring an error. */
  async function promptly<T>(work: (context: Context) => Promise<T>): Promise<T> {
    const reached = projector.progress()[needs.length > 0 ? "background_position" : "position"];
    const mayHurry = takesLagInSync && reached > 0 && (await projector.isSyncing());
    return live(work, mayHurry ? AbortSignal.abort() : patience);
  }

  return { sources, settings, patience, warnings, lag: () => lag, run, live, promptly };
}

export type Reading = ReturnType<typeof beginReading>;
