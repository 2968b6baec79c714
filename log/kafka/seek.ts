/** Positions are not offsets: transaction markers, aborted records and parts of long events lie between. */
import type { Head } from "../event-log.ts";
import { EMPTY_HEAD } from "../line.ts";
import { ONE_BATCH, type Partition } from "./partition.ts";
import { createJoiner, type Piece } from "./records.ts";

export const FETCH_BYTES = 1 << 20;

/** The last event before an offset. That is two records back, unless it is long or aborted ones follow. */
export async function headBefore(partition: Partition, end: number): Promise<Head> {
  for (let back = 2; ; back *= 4) {
    const join = createJoiner();
    let last: Head | undefined;
    for await (const pieces of partition.pieces(Math.max(end - back, 0), end, FETCH_BYTES)) {
      last = join(pieces).at(-1) ?? last;
    }
    if (last) return { position: last.position, hash: last.hash };
    if (back >= end) return EMPTY_HEAD;
  }
}

async function firstBatch(partition: Partition, start: number, end: number): Promise<Piece[]> {
  for await (const pieces of partition.pieces(start, end, ONE_BATCH)) return pieces;
  return [];
}

/** An offset at or shortly before a position's first record. The log's `last` position lies before `end`. */
export async function seek(
  partition: Partition,
  position: number,
  last: number,
  end: number,
): Promise<number> {
  let low = { offset: 0, position: 1 };
  let high = { offset: end, position: last + 1 };
  for (let step = 1; position > low.position && high.offset - low.offset > 2; step++) {
    // Positions are spread about evenly, so a guess lands close. Halving every third time bounds the worst case.
    const share = step % 3 === 0 ? 0.5 : (position - low.position) / (high.position - low.position);
    const guess = Math.min(low.offset + Math.floor(share * (high.offset - low.offset)), high.offset - 1);
    const pieces = await firstBatch(partition, guess, high.offset);
    const at = pieces.findIndex((piece) => piece.position >= position);
    const [found, final] = [pieces[at], pieces.at(-1)];
    if (found && (at > 0 || (found.position === position && found.part === 1))) return found.offset;
    if (final && !found) low = { offset: final.offset + 1, position: final.position + 1 };
    else
      high = { offset: Math.min(guess, found?.offset ?? guess), position: found?.position ?? high.position };
  }
  return low.offset;
}
