import { execFileSync, spawn, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import {
  appendFileSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { afterAll, describe, expect, test } from "vitest";
import { loadSettings } from "../../base/settings.ts";
import { createFileLog } from "../../log/file/file-log.ts";
import { EMPTY_HEAD, sha256 } from "../../log/line.ts";
import { openLog } from "../../log/open.ts";
import { logContract } from "./contract.ts";
import { draft, drafts, headOf, NO_WAIT, range, readAll, write } from "./events.ts";

const root = mkdtempSync(join(tmpdir(), "labbook-file-log-"));
afterAll(() => rmSync(root, { recursive: true }));

const freshFolder = () => join(mkdtempSync(join(root, "home-")), "log");
const segmentsOf = (folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith(".gz"))
    .map((name) => join(folder, name));
const damageAt = (position) => ({ code: "LOG_DAMAGED", position });

/** A log of one segment, with the size of that file after each commit. */
async function givenCommits(...commits) {
  const folder = freshFolder();
  const open = () => createFileLog({ folder });
  const [events, ends] = [[], []];
  for (const commit of commits) {
    events.push(...(await write(open(), commit)));
    ends.push(statSync(segmentsOf(folder)[0]).size);
  }
  const [file] = segmentsOf(folder);
  return { folder, open, events, ends, file, bytes: readFileSync(file) };
}

/** A script for another process, in which `writer` is open on the built log. */
const withWriter = (folder, script) => [
  "--input-type=module",
  "-e",
  `import { createFileLog } from ${JSON.stringify(new URL("../../dist/log/file/file-log.js", import.meta.url))};
   const writer = await createFileLog({ folder: ${JSON.stringify(folder)} }).openWriter({ holder: "a rival", waitMs: 0 });
   const draft = ${draft};
   ${script}`,
];

describe.each([
  ["one segment", undefined],
  ["a segment a commit", 1],
])("the contract, with %s", (_, segmentBytes) => {
  logContract(() => {
    const folder = freshFolder();
    return () => createFileLog({ folder, segmentBytes });
  });
});

describe("a torn tail", () => {
  test("at any byte is unseen by readers, and cut off by the next writer", async () => {
    const { open, events, ends, file, bytes } = await givenCommits(drafts(1), drafts(2));
    for (const size of range(0, bytes.length - 1)) {
      writeFileSync(file, bytes.subarray(0, size));
      const kept = size < ends[0] ? [] : events.slice(0, 1);
      expect(await readAll(open())).toEqual(kept);
      expect(await open().head()).toEqual(headOf(kept[0] ?? EMPTY_HEAD));
      expect(statSync(file).size).toBe(size);
      // A recovery costs several fsyncs, so inside a block's data only some sizes get one.
      if (size % 16 > 0 && [0, ...ends].every((edge) => size < edge - 9 || size > edge + 37)) continue;
      const added = await write(open(), drafts(1));
      expect(await readAll(open())).toEqual([...kept, ...added]);
    }
  });

  test("is recovered where a power cut left the commit's pages as zeros", async () => {
    const noise = draft(JSON.stringify(randomBytes(20_000).toString("hex")));
    const { open, events, ends, file, bytes } = await givenCommits(drafts(1), [noise]);
    for (const hole of [[ends[0]], [ends[0], 4096], [4096, 8192], [8192]]) {
      writeFileSync(file, Buffer.from(bytes).fill(0, ...hole));
      const added = await write(open(), drafts(1));
      expect(await readAll(open())).toEqual([events[0], ...added]);
    }
  });

  test("is read once the commit in progress is whole", async () => {
    const { open, events, ends, file, bytes } = await givenCommits(drafts(1), drafts(1));
    const follower = open();
    writeFileSync(file, bytes.subarray(0, ends[0] + 50));
    expect((await follower.head()).position).toBe(1);
    const woken = follower.waitFor(2, new AbortController().signal);
    appendFileSync(file, bytes.subarray(ends[0] + 50));
    await woken;
    expect(await readAll(follower)).toEqual(events);
  });
});

describe("damage", () => {
  test("to any byte is reported with its commit's position, and never cut off", async () => {
    const { open, events, ends, file, bytes } = await givenCommits(drafts(1), drafts(1), drafts(1));
    for (const at of range(0, bytes.length - 1)) {
      const damaged = Buffer.from(bytes);
      damaged[at] ^= 0xff;
      writeFileSync(file, damaged);
      const outcome = await readAll(open()).catch((error) => error);
      // Deflate has spare bits, such as the padding of its last byte.
      if (Array.isArray(outcome)) expect(outcome).toEqual(events);
      else expect(outcome, `byte ${at}`).toMatchObject(damageAt(1 + ends.findIndex((end) => at < end)));
      // A writer looks only at the last block's data.
      if (at < ends[1] && at % 16 > 0) continue;
      await write(open()).catch(() => {});
      expect(readFileSync(file).equals(damaged), `byte ${at}`).toBe(true);
    }
  });

  test.each([
    ["the first segment is missing", 0, rmSync],
    ["a middle segment is missing", 1, rmSync],
    ["a middle segment is empty", 1, (file) => writeFileSync(file, "")],
    ["a middle segment is cut short", 1, (file) => writeFileSync(file, readFileSync(file).subarray(0, 99))],
  ])("is reported when %s", async (_, index, harm) => {
    const folder = freshFolder();
    const log = createFileLog({ folder, segmentBytes: 1 });
    await write(log, drafts(2), drafts(2), drafts(2));
    harm(segmentsOf(folder)[index]);
    const position = 2 * index + 1;
    for (const from of [1, position])
      await expect(readAll(log, from)).rejects.toMatchObject(damageAt(position));
  });

  test("is reported when an event was edited and zipped again", async () => {
    const { open, file, bytes } = await givenCommits(drafts(3));
    const lines = gunzipSync(bytes).toString().split("\n");
    writeFileSync(file, gzipSync(lines.with(1, lines[1].replace('"status":200', '"status":404')).join("\n")));
    await expect(readAll(open())).rejects.toMatchObject(damageAt(2));
  });

  test("is not what a newer format is called", async () => {
    const { open, file, bytes } = await givenCommits(drafts(1));
    writeFileSync(file, gzipSync(gunzipSync(bytes).toString().replace('{"v":1,', '{"v":2,')));
    await expect(readAll(open())).rejects.toThrow("log format 2");
    await expect(open().openWriter(NO_WAIT)).rejects.toThrow("log format 2");
    expect(await open().hasWriter()).toBe(false);
  });
});

describe("the lock", () => {
  test("names its holder, and passes to a waiting writer when that is killed", async () => {
    const folder = freshFolder();
    const script = `for (;;) console.log((await writer.append([draft("1"), draft("2")]))[1].position);`;
    const rival = spawn(process.execPath, withWriter(folder, script));
    let acknowledged = "";
    rival.stdout.on("data", (text) => (acknowledged += text));
    const ended = once(rival, "close");
    await once(rival.stdout, "data");
    const log = createFileLog({ folder });
    const refusal = await log.openWriter(NO_WAIT).catch((error) => error);
    const wasWriting = await log.hasWriter();
    const writer = await log.openWriter({ ...NO_WAIT, waitMs: 60_000, onWait: () => rival.kill("SIGKILL") });
    await Promise.all([writer.close(), ended]);
    expect(refusal).toMatchObject({
      code: "BUSY",
      message: expect.stringContaining(`a rival (process ${rival.pid}`),
    });
    expect([wasWriting, await log.hasWriter()]).toEqual([true, false]);
    const { length } = await readAll(log);
    expect(length).toBeGreaterThanOrEqual(Number(acknowledged.trim().split("\n").at(-1)));
    expect(length % 2).toBe(0);
  });

  test("is not needed by a follower, which misses nothing while segments roll", async () => {
    const folder = freshFolder();
    const writing = write(
      createFileLog({ folder, segmentBytes: 1500 }),
      ...range(1, 100).map(() => drafts(2)),
    );
    const [follower, seen] = [createFileLog({ folder }), []];
    while (seen.length < 200) seen.push(...(await readAll(follower, seen.length + 1)));
    expect(seen).toEqual(await writing);
  });
});

describe("the files", () => {
  test("are private, and named after their first position", async () => {
    const folder = freshFolder();
    await write(createFileLog({ folder, segmentBytes: 1 }), drafts(2), drafts(10), drafts(1));
    const names = ["000000000001", "000000000003", "000000000013"];
    expect(segmentsOf(folder)).toEqual(names.map((name) => join(folder, `${name}.jsonl.gz`)));
    expect([folder, segmentsOf(folder)[0]].map((path) => statSync(path).mode & 0o777)).toEqual([
      0o700, 0o600,
    ]);
  });

  test.skipIf(spawnSync("jq", ["--version"]).error)("are read by zcat and jq", async () => {
    const folder = freshFolder();
    await write(
      createFileLog({ folder, segmentBytes: 500 }),
      ...range(1, 5).map((id) => [draft(`{"id":${id}}`)]),
    );
    const printed = execFileSync("sh", ["-c", "zcat *.jsonl.gz | jq -c '[.position, .body.id]'"], {
      cwd: folder,
    });
    expect(printed.toString()).toBe("[1,1]\n[2,2]\n[3,3]\n[4,4]\n[5,5]\n");
  });

  test("hold a chain that the documented rule recomputes", async () => {
    const { bytes } = await givenCommits(drafts(2), drafts(1));
    let previous = "0".repeat(64);
    for (const line of gunzipSync(bytes).toString().trimEnd().split("\n")) {
      const [, header, hash, body] = /^(.*?,"body_digest":(?:null|"\w+")),"hash":"(\w+)","body":(.*)\}$/.exec(
        line,
      );
      expect([hash, JSON.parse(line).body_digest]).toEqual([sha256(previous + header), sha256(body)]);
      previous = hash;
    }
  });

  test("still work after gunzip and gzip", async () => {
    const { open, events, file, bytes } = await givenCommits(drafts(2), drafts(1));
    writeFileSync(file, gzipSync(gunzipSync(bytes)));
    events.push(...(await write(open(), drafts(1))));
    expect(await readAll(open(), 2)).toEqual(events.slice(1));
  });

  test("keep every acknowledged event, and no other, when the disk fills", async () => {
    const folder = freshFolder();
    const script = `
      const noise = () => [draft(JSON.stringify(Array.from({ length: 100 }, Math.random)))];
      let failure;
      while (!failure) await writer.append(noise()).catch((error) => (failure = error));
      const later = await writer.append([draft("1")]).catch((error) => error);
      console.log(JSON.stringify({ codes: [failure.code, later.code], head: writer.head() }));`;
    const limited = ["-c", 'ulimit -f 16; exec "$@"', "sh", process.execPath, ...withWriter(folder, script)];
    const { codes, head } = JSON.parse(execFileSync("sh", limited));
    expect(codes).toEqual(["DISK_FULL", "DISK_FULL"]);
    expect(
      gunzipSync(readFileSync(segmentsOf(folder)[0]))
        .toString()
        .split("\n"),
    ).toHaveLength(head.position + 1);
    const log = createFileLog({ folder });
    expect(await log.head()).toEqual(head);
    await write(log, drafts(1));
    expect(await readAll(log)).toHaveLength(head.position + 1);
  });
});

test("openLog takes the home's folder or another, and refuses an unknown kind of URL", async () => {
  const settings = loadSettings({ home: root }, {});
  expect((await openLog(settings)).location).toBe(join(root, "log"));
  expect((await openLog(settings, join(root, "copy"))).location).toBe(join(root, "copy"));
  await expect(openLog(settings, "s3://bucket/log")).rejects.toMatchObject({ code: "SETTINGS" });
});

test("a writer packs its many small commits, and leaves the lines and the earlier bytes as they were", async () => {
  const { folder, open, events } = await givenCommits(drafts(2));
  const [file] = segmentsOf(folder);
  const earlier = readFileSync(file);
  writeFileSync(`${file}.123.tmp`, "left by a writer that was killed while packing");
  const writer = await open().openWriter(NO_WAIT);
  for (const each of drafts(150)) events.push(...(await writer.append([each])));
  const loose = readFileSync(file);
  await writer.close();

  const packed = readFileSync(file);
  expect(packed.length).toBeLessThan(loose.length / 2);
  expect(packed.subarray(0, earlier.length)).toEqual(earlier);
  expect(gunzipSync(packed).toString()).toBe(gunzipSync(loose).toString());
  expect(readdirSync(folder).filter((name) => name.endsWith(".tmp"))).toEqual([]);
  events.push(...(await write(open(), drafts(1))));
  expect(await readAll(open(), 77)).toEqual(events.slice(76));
});
