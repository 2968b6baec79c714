import { type FileHandle, open, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { explain } from "../../base/errors.ts";
import { syncFolder } from "../../base/files.ts";
import type { LogEvent } from "../events.ts";
import { createEraser, isRedaction } from "../redaction/eraser.ts";
import { encodeBlock } from "./block.ts";
import { packSegment, WORTH_PACKING } from "./pack.ts";
import { rewriteSegments } from "./rewrite.ts";
import { listSegments, readSegment, removeDrafts, type Segment, segmentAt } from "./segment.ts";

interface OpenSegment extends Segment {
  handle: FileHandle;
  size: number;
  /** Where this writer's own blocks begin, and how many they are. */
  own: { from: number; blocks: number };
}

/** Cuts off a commit that was never acknowledged, and opens the last segment for appending. */
async function recoverTail(folder: string): Promise<OpenSegment | undefined> {
  const segment = (await listSegments(folder)).at(-1);
  if (!segment) return undefined;
  const { bytes, blocks, end, damage } = await readSegment(segment, true);
  if (damage) throw damage;
  if (end === 0) {
    await rm(segment.file);
    return undefined;
  }
  // Blocks cannot follow a segment that another program has zipped again.
  if (!Number.isFinite(blocks[0]?.count)) return undefined;
  const handle = await open(segment.file, "a");
  if (end < bytes.length) await handle.truncate(end);
  // The last writer may have died between its write and its fsync.
  await handle.sync();
  return { ...segment, handle, size: end, own: { from: end, blocks: 0 } };
}

/** Appends blocks to a folder's segments, which end with `last`. The caller holds the writer's lock. */
export async function openSegmentSink(folder: string, segmentBytes: number, last?: LogEvent) {
  await removeDrafts(folder);
  let current = await recoverTail(folder);

  let packing = Promise.resolve();

  /** Packing runs beside the next segment's commits. It only saves room, so its failure is none. */
  async function leaveSegment(): Promise<void> {
    const left = current;
    current = undefined;
    await left?.handle.close();
    if (!left || left.own.blocks < WORTH_PACKING) return;
    await packing;
    packing = packSegment(left, left.own.from).catch(() => {});
  }

  async function close(): Promise<void> {
    await leaveSegment();
    await packing;
  }

  async function write(events: LogEvent[]): Promise<void> {
    const block = await encodeBlock(events);
    if (current && current.size >= segmentBytes) await leaveSegment();
    if (!current) {
      const segment = segmentAt(folder, events[0]?.position ?? 0);
      current = {
        ...segment,
        handle: await open(segment.file, "ax", 0o600),
        size: 0,
        own: { from: 0, blocks: 0 },
      };
    }
    await current.handle.appendFile(block);
    await current.handle.datasync();
    // The segment's name is new, and the folder's may be.
    if (current.size === 0) await Promise.all([syncFolder(folder), syncFolder(dirname(folder))]);
    current.size += block.length;
    current.own.blocks++;
  }

  async function commit(events: LogEvent[]): Promise<void> {
    try {
      await write(events);
    } catch (error) {
      // If this fails too, the next writer finds a torn tail.
      const undo = current?.size === 0 ? rm(current.file) : current?.handle.truncate(current.size);
      await undo?.catch(() => {});
      throw explain(error);
    }
    await carryOutRedactions(events);
  }

  async function carryOutRedactions(events: LogEvent[]): Promise<void> {
    if (!events.some(isRedaction)) return;
    // A rewritten segment is a new file, so the open one must not be appended to.
    await close();
    await rewriteSegments(folder, createEraser(events));
    current = await recoverTail(folder);
  }

  if (last) await carryOutRedactions([last]);
  return { commit, close };
}
