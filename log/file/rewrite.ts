import { replaceFile } from "../../base/files.ts";
import type { Eraser } from "../redaction/eraser.ts";
import { encodeBlock } from "./block.ts";
import { eventsIn, listSegments, readSegment, type Segment } from "./segment.ts";

async function rewrite(segment: Segment, positions: number[], { erase }: Eraser): Promise<void> {
  const { bytes, blocks, damage } = await readSegment(segment, false);
  if (damage) throw damage;
  const parts: Buffer[] = [];
  let hasChanged = false;
  for (const block of blocks) {
    const isNamed = positions.some((each) => each >= block.first && each < block.first + block.count);
    const events = isNamed ? eventsIn(segment, bytes, block) : [];
    const erased = events.map(erase);
    const isSame = erased.every((event, at) => event === events[at]);
    parts.push(
      isSame ? bytes.subarray(block.offset, block.offset + block.length) : await encodeBlock(erased),
    );
    hasChanged ||= !isSame;
  }
  if (hasChanged) await replaceFile(segment.file, Buffer.concat(parts));
}

/** Replaces, each at once, the segments that hold text to erase. It can be repeated after a kill. */
export async function rewriteSegments(folder: string, eraser: Eraser): Promise<void> {
  const segments = await listSegments(folder);
  for (const [at, segment] of segments.entries()) {
    const end = segments[at + 1]?.first ?? Number.POSITIVE_INFINITY;
    const positions = eraser.positions.filter((each) => each >= segment.first && each < end);
    if (positions.length > 0) await rewrite(segment, positions, eraser);
  }
}
