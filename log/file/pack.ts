/** A commit of a few small events zips badly alone. Once it is durable, it can share a block with its neighbours. */
import { replaceFile } from "../../base/files.ts";
import { type Block, zipBlock } from "./block.ts";
import { readSegment, type Segment, textOf } from "./segment.ts";

/** Zipped. One such block is all that has to be unzipped to read one event. */
const PACKED_BYTES = 96 << 10;
export const WORTH_PACKING = 100;

/**
 * Merges the small blocks that begin at or after a byte, and replaces the file at once. The lines stay
 * as they are, and so do the bytes before, and the last block, which every look at the head unzips.
 */
export async function packSegment(segment: Segment, from: number): Promise<void> {
  const { bytes, blocks, damage } = await readSegment(segment, false);
  const own = blocks.filter(({ offset }) => offset >= from);
  const last = own.pop();
  if (damage || !last) return;
  const groups: Block[][] = [];
  for (const block of own) {
    const group = groups.at(-1);
    if (group?.[0] && block.offset + block.length - group[0].offset <= PACKED_BYTES) group.push(block);
    else groups.push([block]);
  }
  if (own.length - groups.length < WORTH_PACKING) return;

  const parts = [bytes.subarray(0, from)];
  for (const [first, ...rest] of groups) {
    if (!first) continue;
    const count = rest.reduce((sum, block) => sum + block.count, first.count);
    const text = () => Buffer.concat([first, ...rest].map((block) => textOf(segment, bytes, block)));
    parts.push(
      rest.length === 0
        ? bytes.subarray(first.offset, first.offset + first.length)
        : await zipBlock(text(), { first: first.first, count }, 9),
    );
  }
  await replaceFile(segment.file, Buffer.concat([...parts, bytes.subarray(last.offset)]));
}
