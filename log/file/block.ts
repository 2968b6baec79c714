/**
 * A block is one or more whole commits: a gzip member whose header also says how long it is and which positions it
 * holds. `zcat` ignores that field; labbook uses it to seek, and to tell a torn tail from damage.
 */
import { promisify } from "node:util";
import { crc32, gzip, inflateRawSync } from "node:zlib";
import type { LogEvent } from "../events.ts";
import { toLine } from "../line.ts";

export interface Block {
  offset: number;
  length: number;
  first: number;
  count: number;
}

// The gzip header with FEXTRA set, then 24 bytes of extra field: one subfield "LB" of 20 bytes.
const MAGIC = Buffer.from([0x1f, 0x8b, 8, 4, 0, 0, 0, 0, 0, 255, 24, 0, 0x4c, 0x42, 20, 0]);
const HEADER_BYTES = MAGIC.length + 20;
const PLAIN_HEADER_BYTES = 10;

export const encodeBlock = (events: LogEvent[]): Promise<Buffer> =>
  zipBlock(events.map((event) => `${toLine(event)}\n`).join(""), {
    first: events[0]?.position ?? 0,
    count: events.length,
  });

export async function zipBlock(
  lines: string | Buffer,
  { first, count }: Pick<Block, "first" | "count">,
  level = 6,
): Promise<Buffer> {
  const member = await promisify(gzip)(lines, { level });
  const field = Buffer.alloc(20);
  field.writeUInt32LE(member.length - PLAIN_HEADER_BYTES + HEADER_BYTES, 0);
  field.writeBigUInt64LE(BigInt(first), 4);
  field.writeUInt32LE(count, 12);
  field.writeUInt32LE(crc32(field.subarray(0, 16)), 16);
  return Buffer.concat([MAGIC, field, member.subarray(PLAIN_HEADER_BYTES)]);
}

/** The block whose sound header starts at `offset`. It may run past the end of the bytes. */
export function blockAt(bytes: Buffer, offset: number): Block | undefined {
  const at = offset + MAGIC.length;
  if (offset + HEADER_BYTES > bytes.length || MAGIC.compare(bytes, offset, at) !== 0) return undefined;
  if (crc32(bytes.subarray(at, at + 16)) !== bytes.readUInt32LE(at + 16)) return undefined;
  const length = bytes.readUInt32LE(at);
  if (length <= HEADER_BYTES) return undefined;
  return { offset, length, first: Number(bytes.readBigUInt64LE(at + 4)), count: bytes.readUInt32LE(at + 12) };
}

export function hasBlockAfter(bytes: Buffer, offset: number): boolean {
  for (let at = bytes.indexOf(MAGIC, offset + 1); at >= 0; at = bytes.indexOf(MAGIC, at + 1)) {
    if (blockAt(bytes, at)) return true;
  }
  return false;
}

/** Whether the bytes at `offset` hold a whole block's data, whatever has happened to its header. */
export function hasDataAt(bytes: Buffer, offset: number): boolean {
  try {
    return inflateRawSync(bytes.subarray(offset + HEADER_BYTES)).at(-1) === 0x0a;
  } catch {
    return false;
  }
}

/** Whether a file starts as another program's gzip does, which never has an extra field. */
export const isPlainGzip = (bytes: Buffer): boolean =>
  bytes.length > HEADER_BYTES && bytes[0] === 0x1f && bytes[1] === 0x8b && ((bytes[3] ?? 0) & 4) === 0;
