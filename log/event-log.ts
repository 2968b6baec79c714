/**
 * The log, whatever stores it.
 *
 * 1. Positions run from 1 with no gap, and each event's hash covers the one before.
 * 2. `append` resolves only once its events are durable. They stand together, all or none.
 * 3. Of two writers, at most one's appends succeed.
 * 4. Readers need no lock and never append. Damage is thrown, never skipped.
 */
import { setTimeout as sleep } from "node:timers/promises";
import type { LockWait } from "../base/lock.ts";
import type { Draft, LogEvent } from "./events.ts";

export interface Head {
  position: number;
  hash: string;
}

export interface EventLog {
  /** Names the log in messages. */
  readonly location: string;
  head(): Promise<Head>;
  /** The events from a position up to the present head, in chunks that are never empty. */
  read(from: number): AsyncIterable<LogEvent[]>;
  /** Resolves once the log holds that position, or the signal aborts. */
  waitFor(position: number, signal: AbortSignal): Promise<void>;
  /** Throws BUSY where another writer keeps the log for longer than the wait. */
  openWriter(wait: LockWait): Promise<LogWriter>;
  /** Whether a writer is alive, or undefined where the store cannot tell. */
  hasWriter(): Promise<boolean | undefined>;
  close(): Promise<void>;
}

export interface LogWriter {
  /** The last event that was acknowledged. */
  head(): Head;
  /** After one append fails, all later ones do: the caller opens a new writer. */
  append(drafts: Draft[]): Promise<LogEvent[]>;
  /** Appends another log's events unchanged. Throws, storing none, unless they continue this log's chain. */
  appendSealed(events: LogEvent[]): Promise<void>;
  /** Waits for the appends in progress, and lets the next writer in. */
  close(): Promise<void>;
}

const POLL_MS = 100;

/** `waitFor`, for a store whose head is cheap to ask for. */
export async function pollFor(
  head: () => Promise<Head>,
  position: number,
  signal: AbortSignal,
): Promise<void> {
  while (!signal.aborted && (await head()).position < position) {
    await sleep(POLL_MS, undefined, { signal }).catch(() => {});
  }
}

export async function eventAt(log: EventLog, position: number): Promise<LogEvent | undefined> {
  for await (const [event] of log.read(position)) return event;
  return undefined;
}

/** Whether the log holds exactly the history that ended at `head`. */
export async function holds(log: EventLog, head: Head): Promise<boolean> {
  return head.position === 0 || (await eventAt(log, head.position))?.hash === head.hash;
}
