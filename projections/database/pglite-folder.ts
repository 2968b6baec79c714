/**
 * PGlite never calls fsync, so after a machine crash its folder may open and still lack writes.
 * A marker beside the folder says whether it was flushed, and else in which boot it was last used.
 */
import { existsSync, readFileSync } from "node:fs";
import { open, readdir } from "node:fs/promises";
import { uptime } from "node:os";
import { join } from "node:path";
import { readIfPresent, replaceFile } from "../../base/files.ts";

const BOOT_ID_FILE = "/proc/sys/kernel/random/boot_id";
const FLUSHED = "flushed";

/** Linux names each boot. Elsewhere the time of the boot, in seconds, has to do. */
const thisBoot = (): string =>
  existsSync(BOOT_ID_FILE)
    ? readFileSync(BOOT_ID_FILE, "utf8").trim()
    : String(Math.round(Date.now() / 1000 - uptime()));

const isThisBoot = (boot: string) => boot === thisBoot() || Math.abs(Number(boot) - Number(thisBoot())) < 30;

const markerOf = (folder: string) => `${folder}.state`;

export async function mayHaveLostWrites(folder: string): Promise<boolean> {
  const state = (await readIfPresent(markerOf(folder)))?.toString() ?? "";
  return state !== FLUSHED && !isThisBoot(state);
}

export const markInUse = (folder: string): Promise<void> => replaceFile(markerOf(folder), thisBoot());

export async function flushAndMark(folder: string): Promise<void> {
  const entries = await readdir(folder, { recursive: true, withFileTypes: true });
  const flush = async () => {
    for (let entry = entries.pop(); entry; entry = entries.pop()) {
      if (entry.isDirectory() && process.platform === "win32") continue;
      const handle = await open(join(entry.parentPath, entry.name), entry.isDirectory() ? "r" : "r+");
      await handle.sync().finally(() => handle.close());
    }
  };
  await Promise.all([flush(), flush(), flush(), flush()]);
  await replaceFile(markerOf(folder), FLUSHED);
}
