/** Answers a question from the live tables, from a snapshot, or from an item's past. */
import { LabbookError, systemCode } from "../base/errors.ts";
import type { Settings } from "../base/settings.ts";
import { type EventLog, eventAt, type Head, holds } from "../log/event-log.ts";
import { type Database, LIVE_SCHEMA, type Transaction } from "../projections/database/database.ts";
import type { Projection } from "../projections/projection.ts";
import type { Projector } from "../projections/projector.ts";
import { readCheckpoints } from "../projections/schema.ts";
import { snapshotProgress, snapshotSchema } from "../projections/snapshots.ts";
import { QUERIES_FOR_ADMINS } from "./access/policy.ts";
import { restrict, seesAll } from "./access/restrict.ts";
import type { Access } from "./access/tokens.ts";
import { catalog } from "./catalog.ts";
import type { Answer, Context, Query } from "./definition.ts";
import { QUERIES } from "./index.ts";
import { parseInput, type RawInput } from "./input.ts";
import { unknownName } from "./names.ts";
import { resolveItem } from "./parts/ref.ts";
import { entriesAt, inScratchTables, positionsBearingOn, SCRATCH_SCHEMA } from "./past/item-at.ts";
import type { createSnapshotList } from "./past/snapshot-list.ts";
import { type Moment, resolveWhen, saysWhen } from "./past/when.ts";

export interface Question {
  query: string;
  input: RawInput;
  /** How long to wait for the tables to reach the log's head. Null waits for as long as that takes. */
  waitMs: number | null;
  access?: Access | undefined;
  /** The asker's, where they may differ from the reader's. */
  settings?: Partial<Settings>;
}

export interface AnswererOptions {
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

const forbidden = (what: string) =>
  new LabbookError("FORBIDDEN", `${what} needs an admin token for all projects.`, {
    suggestion: "Ask whoever runs this server for one: labbook token create NAME --admin.",
  });

export function createAnswerer(options: AnswererOptions) {
  const { db, log, projections, projector, snapshots, timed } = options;
  const tables = projections.flatMap((each) => each.tables);

  /** One question's way through the tables. */
  function begin(question: Omit<Question, "query" | "input">, needs: string[] = []) {
    const { access, waitMs } = question;
    const settings = { ...options.settings, ...question.settings };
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
      const context: Context = {
        ...at,
        settings,
        seesAll: seesAll(access),
        rows(statement) {
          const params: unknown[] = [];
          return rows(statement.render(params), params);
        },
        event: (position) =>
          seesAll(access) ? eventAt(log, position) : Promise.reject(forbidden("A log event")),
        hasWriter: async () => (schema === LIVE_SCHEMA ? log.hasWriter() : undefined),
        snapshots: async () => (seesAll(access) ? snapshots.all() : []),
        warn: (sentence) => void warnings.add(sentence),
      };
      return timed(question, () => work(context));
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

    async function live<T>(work: (context: Context) => Promise<T>): Promise<T> {
      const head = await headOfLog();
      if (head) await projector.reach(head, needs, patience);
      const target = head?.position ?? 0;
      const needed = projections.filter(({ name, background }) => !background || needs.includes(name));
      const attempt = () =>
        db.read(LIVE_SCHEMA, async (tx) => {
          const stored = await readCheckpoints(tx);
          const reached = needed.flatMap(
            ({ name }) => stored.find((each) => each.projection === name)?.position ?? [],
          );
          const position = Math.min(...reached);
          const stuck = projector.failure();
          if (reached.length === 0 || (position === 0 && target > 0)) throw stuck ?? notReady(0, target);
          lag = Math.max(0, target - position);
          if (stuck && lag > 0) warnings.add(`The tables cannot catch up. ${stuck.message}`);
          return run(tx, LIVE_SCHEMA, { position, now: options.now() }, work);
        });
      return attempt().catch(async (error) => {
        if (!isMissingInSchema(error) || (projector.isLeading() && !projector.progress().rebuild))
          throw error;
        if (projector.isLeading() && (await projector.rebuilt(patience))) return attempt();
        throw projector.failure() ?? notReady(projector.progress().rebuild?.position ?? 0, target);
      });
    }

    const asOf = (moment: Moment) => ({ position: moment.position, now: new Date(moment.recorded_at) });

    async function inSnapshot<T>(name: string, work: (context: Context) => Promise<T>): Promise<T> {
      const snapshot = await snapshots.find(name);
      if (!(await holds(log, snapshot))) {
        throw new LabbookError("NOT_FOUND", `The snapshot ${name} was made from another log.`, {
          actions: [`labbook snapshot delete ${name}`],
        });
      }
      // A redaction drops the snapshots once the live tables come to it.
      await live(async () => {});
      const progress = () => snapshotProgress(db, projections, snapshot);
      if (
        lag > 0 ||
        !(await projector.until(async () => (await progress()) >= snapshot.position, patience))
      ) {
        throw projector.failure() ?? notReady(await progress(), snapshot.position);
      }
      warnings.add(`Snapshot ${name}: ${saysWhen(snapshot).replace(/^T/, "t")}`);
      const schema = snapshotSchema(snapshot.position);
      return db.read(schema, (tx) => run(tx, schema, asOf(snapshot), work));
    }

    async function itemAt<T>(
      query: Query,
      input: RawInput,
      work: (context: Context, input: RawInput) => Promise<T>,
    ) {
      const named = {
        ref: String(input.ref),
        project: input.project as string | undefined,
        include_gone: true,
      };
      const { moment, item, positions } = await live(async (context) => {
        const moment = await resolveWhen(context, String(input.at));
        const item = await resolveItem(context, named, query.pastOf);
        return { moment, item, positions: await positionsBearingOn(context, item, moment.position) };
      });
      lag = 0;
      warnings.add(saysWhen(moment));
      const byId = { ...input, ref: String(item.iid), project: String(item.project_id) };
      const entries = await entriesAt(log, positions);
      return inScratchTables(db, projections, entries, (tx) =>
        run(tx, SCRATCH_SCHEMA, asOf(moment), (context) => work(context, byId)),
      ).catch((error) => {
        if (!(error instanceof LabbookError && error.code === "NOT_FOUND")) throw error;
        throw new LabbookError(
          "NOT_FOUND",
          `The mirror did not hold ${item.ref} at ${moment.recorded_at} (position ${moment.position}).`,
          {
            suggestion: "Its history says when it was first seen, and when it was gone.",
            actions: [`labbook history '${item.ref}'`],
          },
        );
      });
    }

    return { settings, live, inSnapshot, itemAt, warnings, lag: () => lag };
  }

  async function ask(question: Question): Promise<Answer> {
    const started = performance.now();
    const query = QUERIES.find(({ name }) => name === question.query);
    const entry = catalog().find(({ name }) => name === question.query);
    if (!query || !entry)
      throw unknownName(
        "query",
        question.query,
        QUERIES.map(({ name }) => name),
      );
    const { snapshot, at, ...input } = parseInput(query, entry, question.input);
    if (!seesAll(question.access) && QUERIES_FOR_ADMINS.includes(query.name))
      throw forbidden(`The query ${query.name}`);
    if ((snapshot || at) && !seesAll(question.access)) throw forbidden("Looking into the past");
    if (snapshot && at)
      throw new LabbookError("USAGE", "at and snapshot cannot be used together.", {
        suggestion: "Give one of them.",
      });

    const way = begin(question, query.needs);
    const prepared = await query.prepare?.(input, way.settings);
    const work = async (context: Context, given: RawInput = input) => ({
      ...(await query.run(given, context, prepared)),
      position: context.position,
    });
    const {
      data,
      next_cursor = null,
      total,
      position,
    } = await (at
      ? way.itemAt(query, { ...input, at }, work)
      : snapshot
        ? way.inSnapshot(String(snapshot), work)
        : way.live(work));
    const lag = way.lag();
    const behind =
      lag > 0 ? [`This answer is ${lag} log ${lag === 1 ? "event" : "events"} behind the log.`] : [];
    const elapsed_ms = Math.round(performance.now() - started);
    const meta = { elapsed_ms, position, lag, next_cursor, warnings: [...behind, ...way.warnings] };
    return { ok: true, data, meta: total === undefined ? meta : { ...meta, total } };
  }

  return { ask, begin };
}
