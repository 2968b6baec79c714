/**
 * The ledger on disk, in two files. `ledger.json` is small and is replaced whole. It says where each
 * shard of items lies in a pack file, to which a run adds the shards that it changed.
 *
 * Any fault in either file means no cache, and so a longer load: the pack is checked whole before use.
 */
import { randomUUID } from "node:crypto";
import { open, readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { replaceFile } from "../../base/files.ts";
import { makePrivateFolder } from "../../base/home.ts";
import { createItemTable, type ItemTable, type PackedShard } from "./item-table.ts";
import { LEDGER_VERSION, type Ledger } from "./ledger.ts";
import type { Summary } from "./summary.ts";

const ROOT = "ledger.json";
const PACK = /^ledger-[\w-]+\.pack$/;

interface Pack {
  name: string;
  size: number;
  crc: number;
}

type Place = [number: number, at: number, length: number, summary: Summary];

/** What a ledger was loaded from, and where in it each shard lay. */
const origins = new WeakMap<Ledger, { pack: Pack; offsets: Map<PackedShard, number> }>();

const listsOf = (ledger: Ledger) =>
  Object.values(ledger.projects).flatMap(({ lists }) => Object.values(lists));

export async function readCachedLedger(folder: string): Promise<Ledger | undefined> {
  try {
    const { pack, ledger }: { pack: Pack; ledger: Ledger } = JSON.parse(
      await readFile(join(folder, ROOT), "utf8"),
    );
    if (ledger.version !== LEDGER_VERSION) return undefined;
    const bytes = (await readFile(join(folder, pack.name))).subarray(0, pack.size);
    if (bytes.length !== pack.size || crc32(bytes) !== pack.crc) return undefined;
    const offsets = new Map<PackedShard, number>();
    for (const list of listsOf(ledger)) {
      const shards = (list.items as unknown as Place[]).map(([number, at, length, summary]) => {
        const shard = { number, summary, bytes: bytes.subarray(at, at + length) };
        offsets.set(shard, at);
        return shard;
      });
      list.items = createItemTable(shards);
    }
    origins.set(ledger, { pack, offsets });
    return ledger;
  } catch {
    return undefined;
  }
}

async function write(ledger: Ledger, folder: string): Promise<void> {
  const tables = new Map(listsOf(ledger).map(({ items }) => [items, items.pack()]));
  const shards = [...tables.values()].flat();
  const files = await readdir(folder);
  const origin = origins.get(ledger);
  const inUse = shards.reduce((sum, { bytes }) => sum + bytes.length, 0);
  // A pack is begun anew once a third of it is outdated.
  const kept =
    origin && files.includes(origin.pack.name) && origin.pack.size <= 1.5 * inUse ? origin : undefined;
  const { name, size: start, crc } = kept?.pack ?? { name: `ledger-${randomUUID()}.pack`, size: 0, crc: 0 };
  const offsets = new Map(kept?.offsets);
  const added = shards.filter((shard) => !offsets.has(shard));
  let size = start;
  for (const shard of added) {
    offsets.set(shard, size);
    size += shard.bytes.length;
  }
  const bytes = Buffer.concat(added.map((shard) => shard.bytes));
  const handle = await open(join(folder, name), kept ? "r+" : "w", 0o600);
  await handle.write(bytes, 0, bytes.length, start).finally(() => handle.close());

  const placesOf = (table: ItemTable) =>
    tables
      .get(table)
      ?.map((each): Place => [each.number, offsets.get(each) ?? 0, each.bytes.length, each.summary]);
  const projects = Object.values(ledger.projects).map((project) => {
    const lists = Object.entries(project.lists).map(([type, list]) => [
      type,
      { ...list, items: placesOf(list.items) },
    ]);
    return [project.id, { ...project, lists: Object.fromEntries(lists) }];
  });
  const pack: Pack = { name, size, crc: bytes.length > 0 ? crc32(bytes, crc) : crc };
  await replaceFile(
    join(folder, ROOT),
    JSON.stringify({ pack, ledger: { ...ledger, projects: Object.fromEntries(projects) } }),
  );
  for (const old of files) if (PACK.test(old) && old !== name) await rm(join(folder, old));
}

/** Only the holder of the log's lock may call it. A cache that cannot be written costs the next run some time. */
export async function cacheLedger(ledger: Ledger, folder: string): Promise<void> {
  try {
    makePrivateFolder(folder);
    await write(ledger, folder);
  } catch {}
}
