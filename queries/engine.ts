/**
 * The reader's core: follows the log into the database, and answers from it. Every method takes and
 * returns plain data, so that an engine can sit in another thread or process.
 */
import { setImmediate, setTimeout as sleep } from "node:timers/promises";
import pLimit from "p-limit";
import type { Settings } from "../base/settings.ts";
import type { EventLog } from "../log/event-log.ts";
import type { ReadBatches } from "../projections/batches.ts";
import type { Database } from "../projections/database/database.ts";
import { PROJECTIONS } from "../projections/models/index.ts";
import type { Projection } from "../projections/projection.ts";
import { type Progress, startProjector } from "../projections/projector.ts";
import { schemasLike } from "../projections/schema.ts";
import { snapshotProgress, snapshotSchema } from "../projections/snapshots.ts";
import { stateList } from "../projections/state.ts";
import { createTokens } from "./access/tokens.ts";
import { answer, type Question } from "./answer.ts";
import { unknownName } from "./names.ts";
import { inSnapshot } from "./past/reading.ts";
import { createSnapshotList, type SnapshotRequest } from "./past/snapshot-list.ts";
import { resolveWhen } from "./past/when.ts";
import { beginReading } from "./reading.ts";
import { type EmbedOptions, embedPending } from "./search/embed.ts";
import { runUserSql } from "./user-sql.ts";

export type { Question };

export interface EngineState extends Progress {
  head: number;
  /** Texts, while `embed` runs. */
  embedding: { done: number; total: number } | null;
}

interface EngineOptions {
  db: Database;
  log: EventLog;
  settings: Settings;
  notice: (line: string) => void;
  now?: () => Date;
  projections?: Projection[] | undefined;
  batchBytes?: number | undefined;
  readAhead?: ReadBatches | undefined;
  /** Told which request has the database, and null when it is done, so that a deadline can be kept. */
  onRunning?: (request: object | null) => void;
}

/** A page or a command often asks several things in a row. The projector lets so long pass between two. */
const FOLLOW_UP_MS = 15;
const MAX_COURTESY_MS = 500;
const ASKED_LATELY_MS = 3000;

export function createEngine(options: EngineOptions) {
  const {
    db,
    log,
    settings,
    notice,
    now = () => new Date(),
    projections = PROJECTIONS,
    batchBytes,
  } = options;
  const tokens = createTokens(stateList(db, settings.home.state, "tokens"), now);
  const snapshots = createSnapshotList(stateList(db, settings.home.state, "snapshots"), now);
  let lastAsked = Number.NEGATIVE_INFINITY;
  const noteAsked = () => {
    lastAsked = performance.now();
  };

  async function betweenBatches(): Promise<void> {
    const deadline = performance.now() + MAX_COURTESY_MS;
    // The first turn of the event loop may be past its poll for messages.
    await setImmediate();
    await setImmediate();
    while (performance.now() < Math.min(deadline, lastAsked + FOLLOW_UP_MS)) await sleep(FOLLOW_UP_MS);
  }

  async function timed<T>(request: object, work: () => Promise<T>): Promise<T> {
    options.onRunning?.(request);
    return work().finally(() => {
      options.onRunning?.(null);
      noteAsked();
    });
  }

  const projector = startProjector({
    db,
    log,
    projections,
    notice,
    batchBytes,
    readAhead: options.readAhead,
    betweenBatches,
    // On a shared database, queries do not wait for a batch.
    isBeingAsked: () => !db.shared && performance.now() - lastAsked < ASKED_LATELY_MS,
    snapshots: snapshots.all,
  });
  const sources = { db, log, settings, now, projections, projector, snapshots, timed };
  const names = projections.map(({ name }) => name);

  const closing = new AbortController();
  const embedsInTurn = pLimit(1);
  let embedding: EngineState["embedding"] = null;

  async function state(): Promise<EngineState> {
    await projector.opened();
    return { head: (await log.head()).position, embedding, ...projector.progress() };
  }

  /** Waits until every projection has the log's present head. */
  async function catchUp(): Promise<EngineState> {
    await projector.reach(await log.head(), names);
    await projector.rebuilt();
    return state();
  }

  /** Ends the engine's work, and leaves the database open. */
  async function stop(): Promise<void> {
    closing.abort();
    await projector.stop();
    await embedsInTurn(async () => {});
  }

  /** The named projections, or all. */
  function chosen(given: string[]): Projection[] {
    const stranger = given.find((name) => !names.includes(name));
    if (stranger !== undefined) throw unknownName("projection", stranger, names);
    return projections.filter(({ name }) => given.length === 0 || given.includes(name));
  }

  return {
    ...tokens,
    state,
    catchUp,
    ask(question: Question) {
      noteAsked();
      return answer(sources, question);
    },
    authorize: (token: string | null) => tokens.authorize(token).finally(noteAsked),

    async rebuild(given: string[], wait = true) {
      const rebuilt = chosen(given).map(({ name }) => name);
      const throwIfGivenUp = await projector.startRebuild(rebuilt);
      const { position } = await (wait ? catchUp() : state());
      throwIfGivenUp();
      return { projections: rebuilt, position, done: wait };
    },
    async check(given: string[]) {
      const some = chosen(given);
      const differences = await projector.check(some);
      return { projections: some.map(({ name }) => name), position: (await state()).position, differences };
    },

    async createSnapshot(request: SnapshotRequest) {
      const moment = await beginReading(sources, { waitMs: null }).live((context) =>
        resolveWhen(context, request.at),
      );
      const snapshot = await snapshots.add(request, moment);
      projector.wake();
      return snapshot;
    },
    /**
     * Waits for a new snapshot's tables. It is apart from making it, because a call is repeated when the
     * reader is replaced. One that cannot be built is deleted, or it would hold up all later ones.
     */
    async finishSnapshot(name: string): Promise<void> {
      const isBuilt = async () => {
        const snapshot = await snapshots.find(name);
        return (await snapshotProgress(db, projections, snapshot)) >= snapshot.position;
      };
      await projector.until(isBuilt).catch(async (error) => {
        await snapshots.remove(name).catch(() => {});
        throw error;
      });
    },
    async deleteSnapshot(name: string) {
      const snapshot = await snapshots.remove(name);
      const schema = snapshotSchema(snapshot.position);
      const isShared = (await snapshots.all()).some(({ position }) => position === snapshot.position);
      if (!isShared) await projector.until(async () => !(await schemasLike(db, schema)).includes(schema));
      return snapshot;
    },

    async sql(
      request: Pick<Question, "waitMs" | "settings"> & { text: string; snapshot?: string | undefined },
    ) {
      const named = projections.filter(({ tables }) =>
        tables.some(({ name }) => request.text.includes(name)),
      );
      const reading = beginReading(
        sources,
        request,
        named.map(({ name }) => name),
      );
      const work = async (context: Parameters<typeof runUserSql>[0]) => ({
        data: await runUserSql(context, request.text),
        position: context.position,
      });
      const { data, position } = await (request.snapshot
        ? inSnapshot(reading, request.snapshot, work)
        : reading.live(work));
      return { data, meta: { position, lag: reading.lag(), warnings: [...reading.warnings] } };
    },

    embed: (request: Pick<EmbedOptions, "retryFailed" | "full"> & Pick<Question, "settings">) =>
      embedsInTurn(async () => {
        await catchUp();
        const own = { ...settings, ...request.settings };
        const onProgress = (progress: EngineState["embedding"]) => {
          embedding = progress;
        };
        return embedPending({ ...request, db, settings: own, signal: closing.signal, onProgress }).finally(
          () => onProgress(null),
        );
      }),

    stop,
    close: () => stop().then(db.close),
  };
}

export type Engine = ReturnType<typeof createEngine>;
