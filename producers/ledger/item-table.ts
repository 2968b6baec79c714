/**
 * One list's items, in shards of neighbouring iids. A shard from the cache stays packed until one of
 * its items is wanted, so a sync costs what has changed and not what is mirrored.
 *
 * Handing out a record makes its shard's summary stale. So change a record at once, as the fold does,
 * and never through a reference that was kept.
 */
import { deflateRawSync, inflateRawSync } from "node:zlib";
import type { ItemRecord } from "./item-record.ts";
import { combine, type Summary, summarize } from "./summary.ts";

const SHARD_SIZE = 250;

export interface PackedShard {
  number: number;
  summary: Summary;
  bytes: Buffer;
}

interface Shard {
  packed?: PackedShard;
  items?: Map<number, ItemRecord>;
  summary: Summary | undefined;
}

const liveIn = (items: Map<number, ItemRecord>) => [...items.values()].filter((item) => !item.gone);

function unpack(shard: Shard): Map<number, ItemRecord> {
  if (!shard.items) {
    const items: ItemRecord[] = shard.packed ? JSON.parse(String(inflateRawSync(shard.packed.bytes))) : [];
    shard.items = new Map(items.map((item) => [item.iid, item]));
  }
  return shard.items;
}

function handOut(shard: Shard): Map<number, ItemRecord> {
  shard.summary = undefined;
  return unpack(shard);
}

function summaryOf(shard: Shard): Summary {
  shard.summary ??= summarize(liveIn(unpack(shard)));
  return shard.summary;
}

function pack(number: number, shard: Shard): PackedShard {
  if (shard.packed && !shard.items) return shard.packed;
  const bytes = deflateRawSync(JSON.stringify([...unpack(shard).values()]), { level: 1 });
  return shard.packed?.bytes.equals(bytes) ? shard.packed : { number, summary: summaryOf(shard), bytes };
}

export function createItemTable(cached: PackedShard[] = []) {
  const shards = new Map<number, Shard>(
    cached.map((packed) => [packed.number, { packed, summary: packed.summary }]),
  );
  const numberOf = (iid: number) => Math.floor(iid / SHARD_SIZE);

  return {
    /** Gone items too. */
    get(iid: number): ItemRecord | undefined {
      const shard = shards.get(numberOf(iid));
      return shard && handOut(shard).get(iid);
    },
    set(item: ItemRecord): void {
      const shard = shards.get(numberOf(item.iid)) ?? { summary: undefined };
      shards.set(numberOf(item.iid), shard);
      handOut(shard).set(item.iid, item);
    },
    /** The items that are not gone, of the shards that `mayHold` what the caller is after. */
    live: (mayHold: (summary: Summary) => boolean = () => true): ItemRecord[] =>
      [...shards.values()].flatMap((shard) => (mayHold(summaryOf(shard)) ? liveIn(handOut(shard)) : [])),
    summary: (): Summary => combine([...shards.values()].map(summaryOf)),
    /** A shard that has not changed is the very object that came from the cache. */
    pack: (): PackedShard[] => [...shards].map(([number, shard]) => pack(number, shard)),
  };
}

export type ItemTable = ReturnType<typeof createItemTable>;
