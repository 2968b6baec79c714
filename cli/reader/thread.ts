/**
 * Runs the engine in a worker thread, and replaces that thread when it must: after a query that ran
 * too long, which PGlite cannot interrupt, and when the database's folder has been deleted under it.
 */
import { closeSync, fstatSync, openSync } from "node:fs";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { formatDuration } from "../../base/duration.ts";
import { LabbookError } from "../../base/errors.ts";
import type { Settings } from "../../base/settings.ts";
import type { Question } from "../../queries/engine.ts";
import { createPending, type Send } from "./calls.ts";
import type { WorkerMessage } from "./worker.ts";

const CLOSE_ID = -1;
/** Enough for a batch's rows to die young. */
const YOUNG_HEAP_MB = 96;

export function createThread(settings: Settings, notice: (line: string) => void) {
  const pending = createPending();
  let current: { worker: Worker; isOpen: boolean; marker?: number; deadline?: NodeJS.Timeout } | undefined;
  /** Resolves once no earlier thread has the database. */
  let ended: Promise<unknown> = Promise.resolve();
  let pauses = 0;

  function onMessage(own: NonNullable<typeof current>, message: WorkerMessage): void {
    if ("notice" in message) notice(message.notice);
    else if ("id" in message) pending.settle(message);
    else if (own !== current) return;
    else if ("opened" in message) {
      own.isOpen = true;
      if (!settings.databaseUrl) own.marker = openMarker();
    } else {
      const { running } = message;
      clearTimeout(own.deadline);
      if (running === null) return;
      const request = pending.calls().find(({ id }) => id === running)?.args[0] as
        | Pick<Question, "settings">
        | undefined;
      const ms = request?.settings?.queryTimeout ?? settings.queryTimeout;
      own.deadline = setTimeout(() => timeOut(running, ms), Math.min(ms, 2 ** 31 - 1));
    }
  }

  function openMarker(): number | undefined {
    try {
      return openSync(join(settings.home.cache, "db", "PG_VERSION"), "r");
    } catch {
      void end(false);
      return undefined;
    }
  }

  function timeOut(id: number, ms: number): void {
    const error = new LabbookError("TIMED_OUT", `The query was stopped after ${formatDuration(ms)}.`, {
      suggestion: "Narrow it, or raise the queryTimeout setting.",
    });
    pending.reject(id, error);
    void end(false);
  }

  function start(): void {
    if (current || pauses > 0 || pending.calls().length === 0) return;
    const own = {
      worker: new Worker(new URL("./worker.js", import.meta.url), {
        workerData: settings,
        resourceLimits: { maxYoungGenerationSizeMb: YOUNG_HEAP_MB },
      }),
      isOpen: false,
    };
    current = own;
    own.worker.on("message", (message) => onMessage(own, message));
    own.worker.on("error", (error) => {
      if (own !== current) return;
      pending.rejectAll(error);
      void end(false);
    });
    for (const call of pending.calls()) own.worker.postMessage(call);
  }

  /** Ends the thread. Calls that it has not answered go to the next one. */
  function end(gracefully: boolean): Promise<unknown> {
    const own = current;
    if (!own) return ended;
    current = undefined;
    pauses++;
    clearTimeout(own.deadline);
    if (own.marker !== undefined) closeSync(own.marker);
    // What fails because the engine is closing is no answer.
    own.worker.removeAllListeners("message");
    const closed = new Promise((resolve) => {
      if (!gracefully || !own.isOpen) return resolve(undefined);
      own.worker.on(
        "message",
        (message: WorkerMessage) => "id" in message && message.id === CLOSE_ID && resolve(undefined),
      );
      own.worker.on("exit", resolve).postMessage({ id: CLOSE_ID, method: "close", args: [] });
      setTimeout(resolve, settings.queryTimeout).unref();
    });
    ended = closed
      .then(() => own.worker.terminate())
      .then(() => {
        pauses--;
        start();
      });
    return ended;
  }

  const hasLostFolder = () => current?.marker !== undefined && fstatSync(current.marker).nlink === 0;

  const send: Send = (method, args) => {
    if (hasLostFolder()) void end(false);
    return pending.start(method, args, (call) => (current ? current.worker.postMessage(call) : start()));
  };

  return {
    send,
    isOpen: () => current?.isOpen === true,
    /** Lets go of a database that has been deleted, so that nothing is written where it was. */
    check(): void {
      if (hasLostFolder()) void end(false);
    },
    /** Closes the database until the function that it gives is called. Calls wait meanwhile. */
    async suspend(): Promise<() => void> {
      pauses++;
      await end(!hasLostFolder());
      return () => {
        pauses--;
        start();
      };
    },
    async close({ gracefully = true } = {}): Promise<void> {
      pauses++;
      await end(gracefully && !hasLostFolder());
      pending.rejectAll(
        new LabbookError("NOT_READY", "The reader is stopping.", { suggestion: "Ask again." }),
      );
    },
  };
}
