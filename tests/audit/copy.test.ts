import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { loadSettings } from "../../base/settings.ts";
import { copyLog, copyToMirrors } from "../../log/copy.ts";
import { createFileLog } from "../../log/file/file-log.ts";
import { verifyLog } from "../../log/verify.ts";
import { allEvents, onDisk, rewriteLog } from "./setup.ts";

const root = mkdtempSync(join(tmpdir(), "labbook-"));
afterAll(() => rmSync(root, { recursive: true, force: true }));

const NO_WAIT = { holder: "test", waitMs: 0 };
const emptyLog = () => createFileLog({ folder: mkdtempSync(join(root, "log-")) });

const fetched = (text, page) => ({
  type: "fetch",
  run: 1,
  data: {
    subject: { kind: "labels" },
    request: { method: "GET", path: "/" },
    status: 200,
    headers: {},
    duration_ms: 1,
    page,
  },
  body: JSON.stringify([text]),
});

async function append(log, ...appends) {
  const writer = await log.openWriter(NO_WAIT);
  for (const each of appends) await writer.append(Array.isArray(each) ? each : [fetched(each)]);
  await writer.close();
  return log;
}

test.each([
  ["a changed body", (event) => [{ ...event, body: '["x"]' }]],
  ["a body that only looks redacted", (event) => [{ ...event, body: '["[redacted]"]' }]],
  ["a body that was taken away", (event) => [{ ...event, body: null }]],
  ["a changed header", (event) => [{ ...event, header: event.header.replace("200", "404") }]],
  ["a missing event", () => []],
])("%s is damage at its position, and is never copied", async (_, tamper) => {
  const log = await append(emptyLog(), "a", "b", "c");
  const [first, second, third] = await allEvents(log);
  await rewriteLog(log.location, [first, ...tamper(second), third]);
  expect((await verifyLog(log)).damage.position).toBe(2);

  const target = emptyLog();
  await expect(copyLog(log, target, NO_WAIT)).rejects.toMatchObject({ code: "LOG_DAMAGED" });
  expect((await target.head()).position).toBe(0);
});

test("a copy is made, extended, and left alone when it is up to date", async () => {
  const [log, target] = [await append(emptyLog(), "a", "b"), emptyLog()];
  expect(await copyLog(log, target, NO_WAIT)).toMatchObject({ copied: 2, ...(await log.head()) });
  await append(log, "c");
  expect(await copyLog(log, target, NO_WAIT)).toMatchObject({ copied: 1, position: 3 });
  expect(await copyLog(log, target, NO_WAIT)).toMatchObject({ copied: 0, position: 3 });
  expect(onDisk(target.location)).toBe(onDisk(log.location));
});

test("a target that is ahead, has diverged, or is the log itself is refused and left as it is", async () => {
  const [log, target] = [await append(emptyLog(), "a"), emptyLog()];
  await copyLog(log, target, NO_WAIT);
  await append(target, "theirs");
  const before = onDisk(target.location);
  await expect(copyLog(log, target, NO_WAIT)).rejects.toThrow(/is ahead of this log/);
  await append(log, "ours", "more");
  await expect(copyLog(log, target, NO_WAIT)).rejects.toThrow(/has diverged/);
  await expect(copyLog(log, log, NO_WAIT)).rejects.toThrow(/own log/);
  expect(onDisk(target.location)).toBe(before);
});

test("the pages of a listing reach the copy in one append, however large they are", async () => {
  const listing = [1, 2, 3].map((number) => fetched("x".repeat(600_000), { number, of: 3, complete: true }));
  const log = await append(emptyLog(), listing, listing, "a");
  const ends = [];
  await copyLog(log, emptyLog(), { ...NO_WAIT, onProgress: (position) => ends.push(position) });
  expect(ends).toEqual([3, 6, 7]);
});

test("a thorough copy finds old damage in the target", async () => {
  const [log, target] = [await append(emptyLog(), "a"), emptyLog()];
  await copyLog(log, target, NO_WAIT);
  await copyLog(await append(log, "b"), target, NO_WAIT);
  const file = join(target.location, "000000000001.jsonl.gz");
  writeFileSync(file, readFileSync(file).fill(7, 60, 70));
  await expect(copyLog(log, target, { ...NO_WAIT, thorough: true })).rejects.toThrow(/damaged at position 1/);
});

test("a mirror that fails is a warning, and the others still get their copy", async () => {
  const log = await append(emptyLog(), "a");
  writeFileSync(join(root, "a-file"), "");
  const settings = { ...loadSettings({ home: root }, {}), mirrors: ["a-file/log", "backup"] };
  expect(await copyToMirrors(settings, log)).toEqual([expect.stringContaining(join(root, "a-file", "log"))]);
  expect(onDisk(join(root, "backup"))).toBe(onDisk(log.location));
});
