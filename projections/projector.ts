/**
 * Keeps the live tables at the log's head, and rebuilds them.
 *
 * 1. One loop does all the writing, so a swap never races a batch.
 * 2. A rebuild fills a schema of its own while the live tables go on answering. It is swapped in by
 *    one transaction, and only once it has reached the head. A kill before that leaves them untouched.
 * 3. After a failure, the loop starts again from what the database says it has.
 */
import { EventEmitter, once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { explain, type LabbookError } from "../base/errors.ts";
import { type EventLog, holds } from "../log/event-log.ts";
import { type Database, LIVE_SCHEMA } from "./database/database.ts";
import { createLane, createTables, dropSchema, type Lane, openLane, readCheckpoints } from "./lane.ts";
import type { Projection } from "./projection.ts";
import { dropProjections, swapIn } from "./swap.ts";

export interface ProjectorOptions {
  db: Database;
  log: EventLog;
  projections: Projection[];
  notice: (line: string) => void;
  batchBytes?: number | undefined;
}

export interface Progress {
  /** The position that every live table has reached. */
  position: number;
  rebuild: { projections: string[]; position: number } | null;
}

const REBUILD_SCHEMA = "labbook_rebuild";
const REBUILD_SLICE_MS = 1000;
const RETRY_MS = 1000;

export function startProjector({ db, log, projections, notice, batchBytes }: ProjectorOptions) {
  const moves = new EventEmitter().setMaxListeners(0);
  const stopping = new AbortController();
  let waking = new AbortController();
  /** The projections that wait for a rebuild, or are in one. */
  const toRebuild = new Set<string>();
  /** Where the tables of another version stand. Nothing can advance them. */
  let frozenAt = new Map<string, number>();
  let live: Lane | undefined;
  let next: Lane | undefined;
  let failure: LabbookError | undefined;

  const progress = (): Progress => ({
    position: live ? Math.min(live.position(), ...frozenAt.values()) : 0,
    rebuild: toRebuild.size > 0 ? { projections: [...toRebuild], position: next?.position() ?? 0 } : null,
  });

  async function openLive(): Promise<Lane> {
    let stored = await db.read(LIVE_SCHEMA, readCheckpoints);
    const furthest = stored.toSorted((a, b) => b.position - a.position)[0];
    if (furthest && !(await holds(log, furthest))) {
      notice("The local database belongs to another log, or to a longer one, so it is being rebuilt.");
      await dropSchema(db, LIVE_SCHEMA);
      stored = [];
    }
    const versions = new Map(stored.map((each) => [each.projection, each.version]));
    const current = projections.filter(
      ({ name, version }) => stored.length === 0 || versions.get(name) === version,
    );
    const retired = [...versions.keys()].filter((name) => !projections.some((each) => each.name === name));
    await db.write(LIVE_SCHEMA, (tx) =>
      stored.length === 0 ? createTables(tx, LIVE_SCHEMA, projections) : dropProjections(tx, retired),
    );
    const outdated = projections.filter((each) => !current.includes(each)).map(({ name }) => name);
    for (const name of outdated) toRebuild.add(name);
    frozenAt = new Map(
      stored
        .filter((each) => outdated.includes(each.projection))
        .map((each) => [each.projection, each.position]),
    );
    return openLane({ db, log, schema: LIVE_SCHEMA, projections: current, batchBytes });
  }

  const pauseAfter = (ms: number) => {
    const deadline = performance.now() + ms;
    return () => {
      moves.emit("move");
      return stopping.signal.aborted || performance.now() > deadline;
    };
  };

  async function rebuildSome(): Promise<void> {
    const wanted = projections.filter(({ name }) => toRebuild.has(name));
    if (next?.projections.length !== wanted.length) {
      next = await createLane({ db, log, schema: REBUILD_SCHEMA, projections: wanted, batchBytes });
    }
    if (!(await next.advance({ shouldPause: pauseAfter(REBUILD_SLICE_MS) }))) return;
    await swapIn(db, next);
    live = await openLive();
    for (const { name } of wanted) toRebuild.delete(name);
    next = undefined;
  }

  async function turn(): Promise<void> {
    waking = new AbortController();
    if (!live) {
      await dropSchema(db, REBUILD_SCHEMA);
      live = await openLive();
    }
    await live.advance({ shouldPause: pauseAfter(Number.POSITIVE_INFINITY) });
    if (toRebuild.size > 0 && !stopping.signal.aborted) await rebuildSome();
    failure = undefined;
    moves.emit("move");
    if (toRebuild.size === 0 && !stopping.signal.aborted)
      await log.waitFor(live.position() + 1, waking.signal);
  }

  const running = (async () => {
    while (!stopping.signal.aborted) {
      try {
        await turn();
      } catch (error) {
        failure = explain(error);
        [live, next] = [undefined, undefined];
        moves.emit("move");
        await sleep(RETRY_MS, undefined, { signal: stopping.signal }).catch(() => {});
      }
    }
  })();

  /** Resolves to true once `isDone`, and to false if the signal aborts first. Throws what stops the loop. */
  async function until(isDone: () => boolean, signal?: AbortSignal): Promise<boolean> {
    while (!isDone()) {
      if (signal?.aborted || stopping.signal.aborted) return false;
      waking.abort();
      await once(moves, "move", signal && { signal }).catch(() => {});
      if (failure) throw failure;
    }
    return true;
  }

  return {
    progress,
    /** Waits for the tables that can advance to reach a position. */
    reach: (position: number, signal?: AbortSignal) =>
      until(() => (live?.position() ?? -1) >= position, signal),
    rebuilt: (signal?: AbortSignal) => until(() => live !== undefined && toRebuild.size === 0, signal),
    startRebuild(names: string[]): void {
      for (const name of names) toRebuild.add(name);
      waking.abort();
    },
    async stop(): Promise<void> {
      stopping.abort();
      waking.abort();
      await running;
      moves.emit("move");
    },
  };
}

export type Projector = ReturnType<typeof startProjector>;
