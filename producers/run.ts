/** What the stages of one sync share. */
import { setMaxListeners } from "node:events";
import { setTimeout as delay } from "node:timers/promises";
import pLimit from "p-limit";
import { formatDuration, SECOND } from "../base/duration.ts";
import type { Settings } from "../base/settings.ts";
import type { ItemType } from "../gitlab/fields.ts";
import { createClient } from "./http/client.ts";
import { createPacer, type Sleep } from "./http/pacer.ts";
import type { Transport } from "./http/transport.ts";
import type { ItemRecord } from "./ledger/item-record.ts";
import type { Ledger, ListRecord, ProjectRecord } from "./ledger/ledger.ts";
import { createObstacles } from "./obstacles.ts";
import type { Recorder } from "./recorder.ts";

/** A project's issues, or its merge requests. */
export interface Collection {
  project: ProjectRecord;
  type: ItemType;
  list: ListRecord;
}

export interface Progress {
  stage: string;
  done: number;
  /** Undefined where GitLab does not say. */
  total: number | undefined;
  requests: number;
}

export interface RunOptions {
  settings: Settings;
  gitlabUrl: string;
  hasToken: boolean;
  acceptDeletions: boolean;
  transport: Transport;
  ledger: Ledger;
  recorder: Recorder;
  signal?: AbortSignal | undefined;
  sleep?: Sleep | undefined;
  notice?: ((line: string) => void) | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
}

/** How long the requests in flight may still take, once a run is stopping. */
const GRACE_MS = 2 * SECOND;

const realSleep: Sleep = (ms, signal) => delay(ms, undefined, { signal }).catch(() => {});

export function createRun(options: RunOptions) {
  const { settings, gitlabUrl, hasToken, transport, ledger, recorder, signal, sleep = realSleep } = options;
  const [stop, drop] = [new AbortController(), new AbortController()];
  // Each request in flight, and each wait, listens to one of them.
  setMaxListeners(0, stop.signal, drop.signal);
  let graceTimer: NodeJS.Timeout | undefined;
  function halt(reason: unknown): void {
    graceTimer ??= setTimeout(() => drop.abort(), GRACE_MS);
    stop.abort(reason);
  }
  const onSignal = () => halt(signal?.reason);

  if (signal?.aborted) onSignal();
  signal?.addEventListener("abort", onSignal);
  const pacer = createPacer({
    ...settings,
    sleep,
    signal: stop.signal,
    onPause: (ms) => options.notice?.(`Waiting ${formatDuration(ms)} for GitLab's rate limit.`),
  });
  const { requestTimeout, retryFor } = settings;
  const client = createClient({
    ...{ gitlabUrl, transport, pacer, sleep, requestTimeout, retryFor, hasToken },
    stop: stop.signal,
    drop: drop.signal,
    recordFailure: recorder.failure,
  });
  const limit = pLimit(settings.concurrency);
  const stages: Record<string, number> = {};
  const progress = { stage: "", done: 0, total: 0 };

  /** Runs `next`'s tasks, a bounded number at once, until it has no more. The first throw stops the run. */
  async function drain(next: () => (() => Promise<unknown>) | undefined, workers = settings.concurrency) {
    async function step(): Promise<boolean> {
      const task = stop.signal.aborted ? undefined : next();
      await task?.().catch(halt);
      return task !== undefined;
    }
    const work = async () => {
      while (await limit(step));
    };
    await Promise.all(Array.from({ length: workers }, work));
    stop.signal.throwIfAborted();
  }

  return {
    settings,
    gitlabUrl,
    hasToken,
    acceptDeletions: options.acceptDeletions,
    ledger,
    recorder,
    client,
    stages,
    obstacles: createObstacles(),
    /** See `walkedIn`. */
    walked: new Map<ListRecord, { entries: number; isFull: boolean }>(),
    /** The parts, a bit each, that this run has read or tried for this version of an item. */
    tried: new Map<ItemRecord, { version: number; parts: number }>(),
    /** The missing items that GitLab would not speak of. They are not asked for again. */
    lookedFor: new Set<ItemRecord>(),
    now: recorder.gitlabNow,
    pausedMs: pacer.pausedMs,
    sleep: (ms: number) => sleep(ms, stop.signal),
    drain,
    each<T>(all: Iterable<T>, task: (one: T) => Promise<unknown>): Promise<void> {
      const iterator = all[Symbol.iterator]();
      return drain(() => {
        const { done, value } = iterator.next();
        return done ? undefined : () => task(value);
      });
    },
    async stage<T>(name: string, work: () => Promise<T>): Promise<T> {
      const started = performance.now();
      Object.assign(progress, { stage: name, done: 0, total: 0 });
      try {
        return await work();
      } finally {
        stages[name] = (stages[name] ?? 0) + Math.round(performance.now() - started);
      }
    },
    /** Counts work as done, and more as expected. NaN expects an unknown amount. */
    advance(done: number, expected = 0): void {
      progress.done += done;
      progress.total += expected;
      const total = progress.total > 0 ? Math.max(progress.total, progress.done) : undefined;
      options.onProgress?.({ ...progress, total, requests: recorder.counts.requests });
    },
    /** Starts the stage's count again, in other units. */
    recount(total: number): void {
      Object.assign(progress, { done: 0, total });
    },
    async close(): Promise<void> {
      signal?.removeEventListener("abort", onSignal);
      clearTimeout(graceTimer);
      // A wait that no request is left to sit out would keep the process alive.
      stop.abort();
      await transport.close();
    },
  };
}

export type Run = ReturnType<typeof createRun>;
