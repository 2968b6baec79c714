/** The thread that owns the database. PGlite blocks whichever thread it runs in. */
import { parentPort, workerData } from "node:worker_threads";
import { LabbookError } from "../../base/errors.ts";
import type { Settings } from "../../base/settings.ts";
import { openLog } from "../../log/open.ts";
import { createReadAhead } from "../../projections/ahead/read-ahead.ts";
import { openDatabase } from "../../projections/database/open.ts";
import { createEngine, type Engine } from "../../queries/engine.ts";
import { type Call, type Reply, replyTo } from "./calls.ts";

export type WorkerMessage =
  | Reply
  | { notice: string }
  | { opened: true }
  /** The call whose query has the database, which only ending this thread can interrupt. */
  | { running: number | null };

const settings: Settings = workerData;
const post = (message: WorkerMessage) => parentPort?.postMessage(message);
const notice = (line: string) => post({ notice: line });
const idsByRequest = new WeakMap<object, number>();

async function open(): Promise<Engine> {
  const log = await openLog(settings);
  const db = await openDatabase(settings, notice).catch((error) =>
    log.close().then(() => Promise.reject(error)),
  );
  const onRunning = (request: object | null) =>
    post({ running: (request && idsByRequest.get(request)) ?? null });
  const engine = createEngine({
    db,
    log,
    settings,
    notice,
    readAhead: createReadAhead(settings),
    ...(!db.shared && { onRunning }),
  });
  post({ opened: true });
  return { ...engine, close: () => engine.close().finally(() => log.close()) };
}

let opening: Promise<Engine> | undefined;

async function perform({ id, method, args }: Call): Promise<unknown> {
  if (method === "close" && !opening) return undefined;
  // The next call tries again: a database server may be back, or the disk may have room.
  opening ??= open().catch((error) => {
    opening = undefined;
    throw error;
  });
  const engine = await opening;
  if (!Object.hasOwn(engine, method)) {
    throw new LabbookError("BUSY", "The running labbook serve is of another version, and cannot do this.", {
      suggestion: "Restart it.",
    });
  }
  if (typeof args[0] === "object" && args[0]) idsByRequest.set(args[0], id);
  return Reflect.apply(engine[method as keyof Engine], engine, args);
}

parentPort?.on("message", async (call: Call) => post(await replyTo(call.id, perform(call))));
