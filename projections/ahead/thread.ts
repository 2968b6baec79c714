/** The thread that reads ahead. It has the log and the projections, and asks its lane for rows. */
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { toErrorBody } from "../../base/errors.ts";
import { openLog } from "../../log/open.ts";
import { Outdated, readingBatches } from "../batches.ts";
import { PROJECTIONS } from "../models/index.ts";
import { type FromThread, inbox, type Start, type ToThread } from "./messages.ts";

const port = parentPort as MessagePort;
const post = (message: FromThread, moved: ArrayBuffer[] = []) => port.postMessage(message, moved);
const next = inbox<ToThread>(port);
let { settings, stand, limit } = workerData as Start;

async function rows<T>(...statement: [string, unknown[]?, "look-up"?]): Promise<T[]> {
  post({ statement });
  return ((await next()) as { rows: T[] }).rows;
}

try {
  const read = readingBatches(await openLog(settings), PROJECTIONS);
  for await (const { writes, ...batch } of read(stand, () => limit)) {
    post({ batch });
    ({ limit } = (await next()) as { limit: number });
    for await (const write of writes(rows)) {
      const lines = new TextEncoder().encode(String(write.lines));
      post({ write: { ...write, lines } }, [lines.buffer]);
    }
    post({ allWritten: true });
  }
  post({ batch: null });
} catch (error) {
  post(error instanceof Outdated ? { outdated: error.message } : { error: toErrorBody(error) });
}
