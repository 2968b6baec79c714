/**
 * An event as Kafka records (docs/log-format.md): the key is its position, and the value its line.
 * A line too long for one record is cut into several, each with the header `part`, such as "2/3".
 */
import type { Message } from "kafkajs";
import type { LogEvent } from "../events.ts";
import { fromLine, LogDamage, toLine } from "../line.ts";
import type { FetchedRecord } from "./kafkajs.ts";

export interface Piece {
  offset: number;
  position: number;
  part: number;
  of: number;
  bytes: Buffer;
}

/** A reader fetches whole batches, so small ones keep a look-up by position quick. */
const BATCH_BYTES = 256 << 10;
/** Generous room for a batch's framing, for gzip's on text that does not shrink, and for a record's. */
const BATCH_OVERHEAD = 512;
const RECORD_OVERHEAD = 64;

/** Cuts events into batches that each fit the broker's limit, which kafkajs does not do. */
export function toBatches(events: LogEvent[], limit: number): Message[][] {
  const room = Math.max(limit - BATCH_OVERHEAD - Math.ceil(limit / 100), 2 * RECORD_OVERHEAD);
  const partBytes = room - RECORD_OVERHEAD;
  const batches: Message[][] = [];
  let used = Number.POSITIVE_INFINITY;
  for (const event of events) {
    const line = Buffer.from(toLine(event));
    const parts = Math.ceil(line.length / partBytes);
    for (let part = 1; part <= parts; part++) {
      const value = line.subarray((part - 1) * partBytes, part * partBytes);
      const size = value.length + RECORD_OVERHEAD;
      if (used + size > Math.min(room, BATCH_BYTES)) {
        batches.push([]);
        used = 0;
      }
      used += size;
      const headers = parts > 1 ? { part: `${part}/${parts}` } : {};
      batches.at(-1)?.push({ key: String(event.position), value, headers });
    }
  }
  return batches;
}

/** Undefined for a record that labbook did not write. */
export function toPiece({ offset, key, value, headers }: FetchedRecord): Piece | undefined {
  const position = /^[1-9]\d*$/.exec(key?.toString() ?? "");
  const part = /^(\d+)\/(\d+)$/.exec(headers?.part?.toString() ?? "1/1");
  if (!position || !part || !value) return undefined;
  return {
    offset: Number(offset),
    position: Number(position[0]),
    part: Number(part[1]),
    of: Number(part[2]),
    bytes: value,
  };
}

/** Joins pieces into events. An event whose first part it was not given is passed over. */
export function createJoiner() {
  let parts: Buffer[] = [];
  return (pieces: Piece[]): LogEvent[] =>
    pieces.flatMap(({ position, part, of, bytes }) => {
      if (part === 1) parts = [];
      if (part !== parts.length + 1 || parts.push(bytes) < of) return [];
      const event = fromLine(Buffer.concat(parts).toString(), position);
      if (event.position !== position)
        throw new LogDamage(position, `its record holds position ${event.position}`);
      return [event];
    });
}
