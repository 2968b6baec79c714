/** What a lane and the thread that reads ahead for it say to each other. The lane hears them in this order. */
import { type EventEmitter, on } from "node:events";
import type { ErrorBody } from "../../base/errors.ts";
import type { Settings } from "../../base/settings.ts";
import type { Batch, Stand } from "../batches.ts";
import type { Transaction } from "../database/database.ts";
import type { TableWrite } from "../table-write.ts";

export interface Start {
  settings: Settings;
  stand: Stand;
  limit: number;
}

export type FromThread =
  /** Null when there is no more. */
  | { batch: Omit<Batch, "writes"> | null }
  | { statement: Parameters<Transaction["rows"]> }
  | { write: TableWrite }
  | { allWritten: true }
  | { outdated: string }
  | { error: ErrorBody };

export type ToThread =
  /** The batch before is written, so this one's rows may be looked up. `limit` is for the batch after. */
  { limit: number } | { rows: unknown[] };

/** Gives a function that waits for the next message, and throws if the thread has failed. */
export function inbox<T>(port: EventEmitter | EventTarget): () => Promise<T> {
  const messages = on(port as EventEmitter, "message");
  return async () => (await messages.next()).value[0];
}
