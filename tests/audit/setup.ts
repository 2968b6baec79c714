import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { constants, gunzipSync } from "node:zlib";
import { encodeBlock } from "../../log/file/block.ts";

const segmentsIn = (folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith(".jsonl.gz"))
    .sort()
    .map((name) => join(folder, name));

/** What `zcat` shows of a log, also while a commit is half written. */
export const onDisk = (folder) =>
  segmentsIn(folder)
    .map((file) => gunzipSync(readFileSync(file), { finishFlush: constants.Z_SYNC_FLUSH }))
    .join("");

export async function allEvents(log, from = 1) {
  const all = [];
  for await (const events of log.read(from)) all.push(...events);
  return all;
}

/** Replaces a log's files by one that holds these events, whatever they say. */
export async function rewriteLog(folder, events) {
  for (const file of segmentsIn(folder)) rmSync(file);
  writeFileSync(join(folder, "000000000001.jsonl.gz"), await encodeBlock(events));
}
