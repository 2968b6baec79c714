/**
 * The log as a folder of gzip JSON Lines segments (docs/log-format.md).
 *
 * 1. One commit is one block, written and fsynced before it is acknowledged.
 * 2. Only the writer, under the operating system's lock, changes a file.
 * 3. Half a block at the very end is a commit in progress or one that died. Readers stop before it,
 *    and the next writer cuts it off. Anything else that cannot be read is damage.
 * 4. Nothing follows a redaction until the segments are rewritten. So only the last event can be one
 *    that is half done: readers apply it as they read, and the next writer finishes it.
 */
import { stat } from "node:fs/promises";
import { join } from "node:path";
import { LabbookError } from "../../base/errors.ts";
import { makePrivateFolder } from "../../base/home.ts";
import { lockHolder, waitForLock } from "../../base/lock.ts";
import { type EventLog, type Head, pollFor } from "../event-log.ts";
import type { LogEvent } from "../events.ts";
import { createWriter } from "../group-commit.ts";
import { checkLink, EMPTY_HEAD, LogDamage } from "../line.ts";
import { createEraser } from "../redaction/eraser.ts";
import { eventsIn, listSegments, readSegment } from "./segment.ts";
import { openSegmentSink } from "./sink.ts";

interface FileLogOptions {
  folder: string;
  /** A segment is closed once it is this large. */
  segmentBytes?: number;
  now?: () => Date;
}

export function createFileLog(options: FileLogOptions): EventLog {
  const { folder, segmentBytes = 4 << 20, now = () => new Date() } = options;
  const lockFile = join(folder, "writer.lock");
  let known: { stamp: string; last?: LogEvent } = { stamp: "" };

  async function lastEvent(): Promise<LogEvent | undefined> {
    const segments = await listSegments(folder);
    for (const segment of segments.toReversed()) {
      const { size, mtimeMs, ino } = await stat(segment.file);
      const stamp = `${segment.first} ${size} ${mtimeMs} ${ino}`;
      if (stamp === known.stamp) return known.last;
      const { bytes, blocks, damage } = await readSegment(segment, segment === segments.at(-1));
      if (damage) throw damage;
      const block = blocks.at(-1);
      const last = block && eventsIn(segment, bytes, block).at(-1);
      if (!last) continue;
      known = { stamp, last };
      return last;
    }
    return undefined;
  }

  async function head(): Promise<Head> {
    const { position, hash } = (await lastEvent()) ?? EMPTY_HEAD;
    return { position, hash };
  }

  async function* read(from: number): AsyncIterable<LogEvent[]> {
    // Damage at the end is thrown when the reading gets there, after the sound events before it.
    const pending = createEraser([(await lastEvent().catch(() => undefined)) ?? []].flat());
    const segments = await listSegments(folder);
    const start = segments.findLastIndex((segment) => segment.first <= Math.max(from, 1));
    if (start < 0 && segments.length > 0) throw new LogDamage(1, "its first segment is missing");
    let previous = from <= 1 ? EMPTY_HEAD : undefined;
    for (const segment of segments.slice(start)) {
      const { bytes, blocks, damage } = await readSegment(segment, segment === segments.at(-1));
      for (const block of blocks) {
        if (block.first + block.count <= from) continue;
        const events = eventsIn(segment, bytes, block);
        for (const event of events) {
          if (previous) checkLink(previous, event);
          else if (event.position > from) throw new LogDamage(from, "its segment is missing");
          previous = event;
        }
        const wanted = events.filter((event) => event.position >= from);
        if (wanted.length > 0) yield wanted.map(pending.erase);
      }
      if (damage) throw damage;
    }
  }

  return {
    location: folder,
    head,
    read,
    waitFor: (position, signal) => pollFor(head, position, signal),
    async openWriter(wait) {
      makePrivateFolder(folder);
      const lock = await waitForLock(lockFile, wait);
      if (!lock) {
        const holder = lockHolder(lockFile) ?? "another process";
        throw new LabbookError("BUSY", `The log is being written by ${holder}.`, {
          suggestion: "Wait for it to finish, then run the command again. Queries work meanwhile.",
        });
      }
      try {
        const start = await head();
        const { commit, close } = await openSegmentSink(folder, segmentBytes, await lastEvent());
        return createWriter({ head: start, commit, close: () => close().finally(lock.release) }, now);
      } catch (error) {
        lock.release();
        throw error;
      }
    },
    hasWriter: async () => lockHolder(lockFile) !== undefined,
    close: async () => {},
  };
}
