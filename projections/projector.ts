/**
 * Keeps the tables at the log's head, or watches another server do so, and lets others wait for that.
 * After a failure, it starts again from what the database says it has.
 */
import { EventEmitter, once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { MINUTE, SECOND } from "../base/duration.ts";
import { explain, LabbookError } from "../base/errors.ts";
import type { Head } from "../log/event-log.ts";
import { Outdated } from "./batches.ts";
import { createCheck } from "./check.ts";
import { LIVE_SCHEMA } from "./database/database.ts";
import { type Orders, startLeading } from "./leader.ts";
import { areOfLog, dropDerived, type Replay, refuseStrange } from "./live.ts";
import type { Projection } from "./projection.ts";
import { type Checkpoint, readCheckpoints } from "./schema.ts";

interface ProjectorOptions extends Replay {
  notice: (line: string) => void;
  snapshots?: Orders["snapshots"];
}

export interface Progress {
  /** The position that every quick projection has reached. */
  position: number;
  /** The same for the slow ones, such as search. */
  background_position: number;
  rebuild: { projections: string[]; position: number } | null;
}

const SLICE_MS = 500;
const RETRY_MS = SECOND;
const FOLLOW_MS = 100;
/** During a sync, slow projections and snapshots that nobody waits for catch up this often: fewer batches cost less. */
const SLOW_EVERY_MS = 10 * SECOND;
/** Tables that have been behind a sync for so long will not be at its end soon. */
const OUTRUN_AFTER_MS = 2 * SECOND;

export function startProjector({ notice, snapshots = async () => [], ...replay }: ProjectorOptions) {
  const { db, log, projections } = replay;
  let [moveCount, waiting] = [0, 0];
  const moves = new EventEmitter().setMaxListeners(0).on("move", () => moveCount++);
  const stopping = new AbortController();
  const orders: Orders = { rebuilds: new Set(), checks: [], snapshots };
  let waking = new AbortController();
  let leader: Awaited<ReturnType<typeof startLeading>> | undefined;
  /** The live checkpoints. Undefined until they are known to belong to this log. */
  let stored: Checkpoint[] | undefined;
  let failure: LabbookError | undefined;
  /** Set from when a writer is seen until the quick projections have all that it wrote. */
  let syncing: { slowDueAt: number; atHeadAt: number; isOutrun?: boolean } | undefined;
  /** Counts the requests to compare the tables with the log, and those that have been met. */
  const doubts = { raised: 0, met: 0 };

  const checkpointsOf = (some: Projection[]) =>
    some.map(({ name }) => stored?.find((each) => each.projection === name));
  const positionOf = (some: Projection[]) =>
    Math.min(...checkpointsOf(some).map((each) => each?.position ?? 0));
  const quick = projections.filter(({ background }) => !background);

  async function publish(): Promise<void> {
    stored = await db.read(LIVE_SCHEMA, readCheckpoints);
    moves.emit("move");
  }

  function slice() {
    const deadline = performance.now() + SLICE_MS;
    return { shouldPause: () => stopping.signal.aborted || performance.now() > deadline };
  }

  async function rest(ms: number, untilPosition?: number): Promise<void> {
    const { signal } = waking;
    if (stopping.signal.aborted) return;
    const timer = setTimeout(() => waking.abort(), ms);
    await (untilPosition
      ? log.waitFor(untilPosition, signal)
      : sleep(ms, 0, { signal }).catch(() => {})
    ).finally(() => clearTimeout(timer));
  }

  async function turn(): Promise<void> {
    waking = new AbortController();
    const raised = doubts.raised;
    if (raised > doubts.met && stored && !(await areOfLog(log, stored)))
      [leader, stored] = [undefined, undefined];
    if (!(await db.lead())) {
      [leader, syncing] = [undefined, undefined];
      if (!stored) await refuseStrange(replay, await db.read(LIVE_SCHEMA, readCheckpoints));
      [doubts.met, failure] = [raised, undefined];
      await publish();
      return rest(waiting > 0 ? FOLLOW_MS : SECOND);
    }
    leader ??= await startLeading(replay, orders, notice);
    doubts.met = raised;
    if (!stored && !failure) await publish();
    const hasWriter = await log.hasWriter();
    if (hasWriter) syncing ??= { slowDueAt: performance.now() + SLOW_EVERY_MS, atHeadAt: performance.now() };
    const isAtHead = await leader.follow(slice());
    failure = undefined;
    if (isAtHead && !hasWriter) syncing = undefined;
    if (isAtHead && syncing) syncing.atHeadAt = performance.now();
    if (syncing) syncing.isOutrun = performance.now() - syncing.atHeadAt > OUTRUN_AFTER_MS;
    await publish();
    if (!isAtHead || stopping.signal.aborted) return;
    const isOrdered = orders.rebuilds.size + orders.checks.length > 0;
    if (syncing && !isOrdered && performance.now() < syncing.slowDueAt)
      return rest(SECOND, positionOf(quick) + 1);
    const isIdle = await leader.doOther(slice());
    if (isIdle && syncing) syncing.slowDueAt = performance.now() + SLOW_EVERY_MS;
    await publish();
    // Other servers ask for snapshots through the database, which wakes nobody.
    if (isIdle) await rest(db.shared ? SECOND : MINUTE, positionOf(projections) + 1);
  }

  const running = (async () => {
    while (!stopping.signal.aborted) {
      try {
        await turn().catch(async (error) => {
          if (!(error instanceof Outdated)) throw error;
          [leader, stored, orders.checks] = [undefined, undefined, []];
          if (error.message === "redaction") await dropDerived(db);
        });
      } catch (error) {
        if (process.env.LABBOOK_DEBUG) console.error(error);
        failure = explain(error);
        [leader, orders.checks] = [undefined, []];
        if (failure.code === "SETTINGS") stored = undefined;
        moves.emit("move");
        waking = new AbortController();
        await rest(RETRY_MS);
      }
    }
  })();

  /** Resolves to true once `isDone`, and to false if the signal aborts first. Throws what stops the loop. */
  async function until(isDone: () => boolean | Promise<boolean>, signal?: AbortSignal): Promise<boolean> {
    waiting++;
    try {
      for (let isFirst = true; ; isFirst = false) {
        const seen = moveCount;
        if (await isDone()) return true;
        if (signal?.aborted || stopping.signal.aborted) return false;
        if (isFirst) waking.abort();
        if (seen === moveCount) await once(moves, "move", signal && { signal }).catch(() => {});
        if (failure) throw failure;
      }
    } finally {
      waiting--;
    }
  }

  /** The same, for work that is put off during a sync. */
  const untilSlow: typeof until = (isDone, signal) =>
    until(async () => {
      if (await isDone()) return true;
      if (syncing && syncing.slowDueAt > 0) {
        syncing.slowDueAt = 0;
        waking.abort();
      }
      return false;
    }, signal);

  const opened = () => until(() => stored !== undefined);

  async function requireLead(): Promise<void> {
    await opened();
    if (leader) return;
    throw new LabbookError("BUSY", "Another server projects into this database.", {
      suggestion: "Run the command in that server's home, or stop it first.",
    });
  }

  const rebuilt = (signal?: AbortSignal) =>
    until(() => stored !== undefined && orders.rebuilds.size === 0, signal);

  return {
    until: untilSlow,
    opened,
    rebuilt,
    wake: () => waking.abort(),
    isLeading: () => leader !== undefined,
    /** Whether a sync is running, or has left the tables far behind. On Kafka that is not known. */
    isSyncing: async () => syncing !== undefined && Boolean(syncing.isOutrun || (await log.hasWriter())),
    /** What keeps the tables from moving, until a later try gets past it. */
    failure: () => failure,
    progress(): Progress {
      const [check] = orders.checks;
      const replayed =
        orders.rebuilds.size > 0 ? [...orders.rebuilds] : check?.projections.map(({ name }) => name);
      const position = orders.rebuilds.size > 0 ? leader?.replayPosition() : check?.position();
      return {
        position: positionOf(quick),
        background_position: positionOf(projections),
        rebuild: replayed ? { projections: replayed, position: position ?? 0 } : null,
      };
    },
    /**
     * Waits for the quick projections, and the named slow ones, to hold the log up to a head. A caller with
     * a signal would take tables that lag, so it also takes those that are stuck, but never another log's.
     */
    async reach(head: Head, needs: string[], signal?: AbortSignal): Promise<boolean> {
      const needed = projections.filter(({ name, background }) => !background || needs.includes(name));
      // Tables at or past the head under another hash are either just ahead of it, or of another log.
      const isDoubtful = positionOf(quick) >= head.position && checkpointsOf(quick)[0]?.hash !== head.hash;
      const doubt = isDoubtful ? ++doubts.raised : 0;
      await until(() => stored !== undefined && doubts.met >= doubt);
      const wait = needed.length > quick.length ? untilSlow : until;
      return wait(() => stored !== undefined && positionOf(needed) >= head.position, signal).catch((error) =>
        signal && stored ? false : Promise.reject(error),
      );
    },
    /** Gives a function that throws if the rebuild has been given up since. */
    async startRebuild(names: string[]): Promise<() => void> {
      await requireLead();
      const earlier = orders.givenUp;
      for (const name of names) orders.rebuilds.add(name);
      waking.abort();
      return () => {
        if (orders.givenUp !== earlier) throw orders.givenUp;
      };
    },
    async check(some: Projection[]) {
      await requireLead();
      for (;;) {
        const check: Orders["checks"][number] = createCheck(replay, some);
        orders.checks.push(check);
        if (!(await until(() => !orders.checks.includes(check))))
          throw new LabbookError("NOT_READY", "The reader is stopping.");
        if (check.result) return check.result;
      }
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
