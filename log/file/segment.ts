/** A segment is a file of blocks, named after its first position. */
import { readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { messageOf, systemCode } from "../../base/errors.ts";
import type { LogEvent } from "../events.ts";
import { fromLine, LogDamage } from "../line.ts";
import { type Block, blockAt, hasBlockAfter, hasDataAt, isPlainGzip } from "./block.ts";

export interface Segment {
  file: string;
  first: number;
}

interface Contents {
  bytes: Buffer;
  blocks: Block[];
  /** Where the sound blocks end. What follows is a torn tail, unless it is `damage`. */
  end: number;
  damage?: LogDamage;
}

export const segmentAt = (folder: string, first: number): Segment => ({
  file: join(folder, `${String(first).padStart(12, "0")}.jsonl.gz`),
  first,
});

export async function listSegments(folder: string): Promise<Segment[]> {
  const names = await readdir(folder).catch((error) => {
    if (systemCode(error) === "ENOENT") return [];
    throw error;
  });
  return names
    .filter((name) => /^\d{12}\.jsonl\.gz$/.test(name))
    .sort()
    .map((name) => segmentAt(folder, Number.parseInt(name, 10)));
}

/** Deletes what a writer left when it was killed while replacing a segment. It may hold text since erased. */
export async function removeDrafts(folder: string): Promise<void> {
  for (const name of await readdir(folder)) {
    if (/^\d{12}\.jsonl\.gz\.\d+\.tmp$/.test(name)) await rm(join(folder, name));
  }
}

function inflate(bytes: Buffer, block: Block): Buffer | string {
  try {
    return gunzipSync(bytes.subarray(block.offset, block.offset + block.length), { chunkSize: 1 << 16 });
  } catch (error) {
    return messageOf(error);
  }
}

export function textOf(segment: Segment, bytes: Buffer, block: Block): Buffer {
  const text = inflate(bytes, block);
  if (typeof text !== "string") return text;
  throw new LogDamage(block.first, `${segment.file} cannot be unzipped at byte ${block.offset} (${text})`);
}

export function eventsIn(segment: Segment, bytes: Buffer, block: Block): LogEvent[] {
  const text = textOf(segment, bytes, block);
  const events: LogEvent[] = [];
  for (let start = 0; start < text.length; ) {
    const end = text.indexOf(0x0a, start);
    const line = text.toString("utf8", start, end < 0 ? text.length : end);
    events.push(fromLine(line, block.first + events.length));
    start = end < 0 ? text.length : end + 1;
  }
  return events;
}

/** After a power cut, some file systems give the unwritten part of a file as zeros. */
function wasNeverWritten(bytes: Buffer, block: Block): boolean {
  const stored = bytes.subarray(block.offset, block.offset + block.length);
  const hasHole = stored.includes(Buffer.alloc(512)) || stored.subarray(-8).equals(Buffer.alloc(8));
  return hasHole && typeof inflate(bytes, block) === "string";
}

/** Finds a segment's blocks. Only the last segment can have a torn tail, and only after its last block. */
export async function readSegment(segment: Segment, isLast: boolean): Promise<Contents> {
  const bytes = await readFile(segment.file);
  if (isPlainGzip(bytes)) {
    const whole = { offset: 0, length: bytes.length, first: segment.first, count: Number.POSITIVE_INFINITY };
    return { bytes, blocks: [whole], end: bytes.length };
  }
  const blocks: Block[] = [];
  let end = 0;
  let next = blockAt(bytes, 0);
  for (; next && end + next.length <= bytes.length; next = blockAt(bytes, end)) {
    if (isLast && end + next.length === bytes.length && wasNeverWritten(bytes, next)) break;
    blocks.push(next);
    end += next.length;
  }
  const isTail = () => isLast && !hasBlockAfter(bytes, end) && (next !== undefined || !hasDataAt(bytes, end));
  if (end === bytes.length || isTail()) return { bytes, blocks, end };
  const last = blocks.at(-1);
  const position = last ? last.first + last.count : segment.first;
  return { bytes, blocks, end, damage: new LogDamage(position, `${segment.file} is broken at byte ${end}`) };
}
