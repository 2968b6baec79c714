/**
 * Half of a replay is reading the log and shaping rows, and half is the database's work. This gives the
 * first half to a thread, which works out one batch while the one before is written.
 */
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { SECOND } from "../../base/duration.ts";
import { fromErrorBody } from "../../base/errors.ts";
import type { Settings } from "../../base/settings.ts";
import { type Batch, Outdated, type ReadBatches } from "../batches.ts";
import { type FromThread, inbox, type Start, type ToThread } from "./messages.ts";

/** A lane that is given up says nothing. One that was only held up starts another thread. */
const IDLE_MS = 10 * SECOND;
/** Enough for a batch's rows to die young. */
const YOUNG_HEAP_MB = 96;

/** For the projections that labbook comes with. Undefined with only one core. */
export function createReadAhead(settings: Settings): ReadBatches | undefined {
  if (availableParallelism() < 2) return undefined;
  return async function* (stand, limit) {
    const thread = new Worker(new URL("./thread.js", import.meta.url), {
      workerData: { settings, stand, limit: limit() } satisfies Start,
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_HEAP_MB },
    });
    const post = (message: ToThread) => thread.postMessage(message);
    const next = inbox<FromThread>(thread);
    let idle: NodeJS.Timeout | undefined;
    let isGivenUp = false;

    async function hear() {
      const message = await next();
      if ("outdated" in message) throw new Outdated(message.outdated);
      if ("error" in message) throw fromErrorBody(message.error);
      return message;
    }

    const writes: Batch["writes"] = async function* (rows) {
      post({ limit: limit() });
      for (let message = await hear(); !("allWritten" in message); message = await hear()) {
        if ("statement" in message) post({ rows: await rows(...message.statement) });
        else if ("write" in message) yield message.write;
      }
      thread.unref();
      idle = setTimeout(() => {
        isGivenUp = true;
        void thread.terminate();
      }, IDLE_MS).unref();
    };

    try {
      while (!isGivenUp) {
        const message = await hear();
        if (!("batch" in message) || !message.batch) return;
        yield { ...message.batch, writes };
        clearTimeout(idle);
        thread.ref();
      }
    } finally {
      clearTimeout(idle);
      await thread.terminate();
    }
  };
}
