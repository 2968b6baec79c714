/**
 * Makes or extends a copy of the log.
 *
 * 1. The source is only read, and the target only gains what continues its own chain.
 * 2. What is copied is verified before, so that damage never spreads, and read back after.
 * 3. An append ends between listings, and at each redaction, which the target then carries out.
 */
import { resolve } from "node:path";
import { explain, LabbookError } from "../base/errors.ts";
import type { Settings } from "../base/settings.ts";
import { createGrouper } from "./entries.ts";
import { type EventLog, eventAt, type Head, holds, type LogWriter } from "./event-log.ts";
import type { LogEvent } from "./events.ts";
import { openLog } from "./open.ts";
import { isRedaction } from "./redaction/eraser.ts";
import { type VerifyOptions, verifyLog } from "./verify.ts";

interface CopyOptions {
  /** How long to wait for another writer of the target. */
  waitMs: number;
  /** Read back all of the target, and not just what is new. */
  thorough?: boolean;
  onProgress?: (position: number, head: number) => void;
}

interface CopyReport {
  target: string;
  copied: number;
  position: number;
  hash: string;
}

const APPEND_BYTES = 1 << 20;

async function refusal(source: EventLog, target: EventLog): Promise<LabbookError> {
  const isAhead = await holds(target, await source.head());
  const what = isAhead ? "is ahead of this log" : "has diverged from this log, or is another log";
  return new LabbookError("CHECK_FAILED", `${target.location} ${what}, so nothing was copied.`, {
    suggestion: isAhead
      ? "A copy goes one way only. If this log has lost events, restore it from there."
      : "Copy to an empty folder or a new topic, and keep that one until you know which is right.",
  });
}

async function soundHead(log: EventLog, options: VerifyOptions): Promise<Head> {
  const { head, damage } = await verifyLog(log, options);
  if (!damage) return head;
  throw new LabbookError("LOG_DAMAGED", `${log.location}: ${damage.message}`, damage.details);
}

async function appendUpTo(last: number, source: EventLog, writer: LogWriter, options: CopyOptions) {
  const grouper = createGrouper();
  let batch: LogEvent[] = [];
  let bytes = 0;
  for await (const events of source.read(writer.head().position + 1)) {
    for (const event of events) {
      grouper.push([event]);
      batch.push(event);
      bytes += event.header.length + (event.body?.length ?? 0);
      const isDue = bytes >= APPEND_BYTES || isRedaction(event);
      if (event.position < last && (!isDue || grouper.isMidListing())) continue;
      await writer.appendSealed(batch);
      options.onProgress?.(event.position, last);
      if (event.position >= last) return;
      [batch, bytes] = [[], 0];
    }
  }
}

export async function copyLog(source: EventLog, target: EventLog, options: CopyOptions): Promise<CopyReport> {
  if (source.location === target.location) {
    throw new LabbookError("USAGE", `${target.location} is this mirror's own log.`, {
      suggestion: "Name another folder or topic.",
    });
  }
  const before = await target.head();
  if (!(await holds(source, before))) throw await refusal(source, target);
  const head = await soundHead(source, { after: before });
  const last = before.position > 0 ? await eventAt(target, before.position) : undefined;
  // Opening a writer finishes a redaction that a kill left half done.
  if (head.position > before.position || (last && isRedaction(last))) {
    const writer = await target.openWriter({ holder: "labbook log copy", waitMs: options.waitMs });
    try {
      if (!(await holds(source, writer.head()))) throw await refusal(source, target);
      if (writer.head().position < head.position) await appendUpTo(head.position, source, writer, options);
    } finally {
      await writer.close();
    }
  }
  const copy = await soundHead(target, options.thorough ? {} : { after: before });
  if (!(await holds(target, head))) throw await refusal(source, target);
  return { target: target.location, copied: copy.position - before.position, ...copy };
}

/** Copies the log to each configured mirror. It never throws: each failure is one warning. */
export async function copyToMirrors(settings: Settings, log: EventLog): Promise<string[]> {
  const warnings: string[] = [];
  for (const [at, mirror] of settings.mirrors.entries()) {
    // A relative folder must not depend on where a sync happens to be started.
    const location = /^~|:\/\//.test(mirror) ? mirror : resolve(settings.home.root, mirror);
    let target: EventLog | undefined;
    try {
      target = await openLog(settings, location);
      await copyLog(log, target, { waitMs: settings.lockWait });
    } catch (error) {
      // A URL that could not be opened may have a password in it.
      const name = target?.location ?? `number ${at + 1}`;
      warnings.push(`The mirror ${name} got no copy of the log. ${explain(error).message}`);
    } finally {
      await target?.close().catch(() => {});
    }
  }
  return warnings;
}
