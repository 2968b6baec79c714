import { once } from "node:events";
import { existsSync, readdirSync, renameSync, watch } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { afterAll, expect, test } from "vitest";
import { readIfPresent } from "../../base/files.ts";
import { redactionMarker } from "../../base/redaction-marker.ts";
import { createWorld } from "../../sandbox/index.ts";
import { runCli, startCli } from "../support/cli.ts";
import { createWriterOnly } from "../support/mirror.ts";
import { seedDatabase } from "../support/template.ts";
import { allEvents, onDisk, rewriteLog } from "./setup.ts";

const world = createWorld();
const project = world.addProject({ path: "acme/api" });
const issue = world.openIssue(project, { title: "Staging is down", description: "Log in as otter7777." });
const note = world.comment(issue, { body: "The password is hunter2xyz." });
const mirror = await createWriterOnly(world);
const { home, log, settings } = mirror;
await mirror.sync({ projects: ["acme/api"] });
await seedDatabase(home);

const options = { home, env: { LABBOOK_DAEMON: "1" } };
const labbook = (...args) => runCli(args, options);
afterAll(async () => {
  await labbook("stop");
  await mirror.close();
});

async function filesWith(text) {
  const entries = readdirSync(home, { recursive: true, withFileTypes: true });
  const found = [];
  for (const entry of entries.filter((each) => each.isFile())) {
    const file = join(entry.parentPath, entry.name);
    if ((await readIfPresent(file))?.includes(text)) found.push(file);
  }
  return found;
}

test("--follow prints what a later sync finds, and the history marks the words", async () => {
  const { child, done } = startCli(["changes", "--follow", "--after", "0", "--format", "jsonl"], options);
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const next = async () => JSON.parse((await lines.next()).value);
  expect([await next(), await next()]).toMatchObject([{ subject: "item" }, { subject: "note" }]);
  world.clock.advance(3_600_000);
  world.edit(issue, { title: "Staging was down" });
  await mirror.sync();
  expect(await next()).toMatchObject({
    field: "title",
    before: "Staging is down",
    after: "Staging was down",
  });
  child.kill("SIGINT");
  expect((await done).code).toBe(130);

  const { stdout } = await labbook("history", "issue", "1", "--format", "table");
  expect(stdout).toContain("Staging [-is-]{+was+} down");
});

test("redact needs --yes, and then leaves the text in no file and no snapshot", async () => {
  await labbook("snapshot", "create", "early", "--at", "run:1");
  expect(await filesWith("otter7777")).not.toEqual([]);
  const preview = await labbook("redact", `${mirror.gitlab.url}/acme/api/-/issues/1#note_${note.id}`);
  expect([preview.code, preview.json.data]).toMatchObject([2, { target: `note ${note.id}`, position: null }]);
  expect(onDisk(log.location)).toContain("hunter2xyz");

  const done = await labbook("redact", "api#1", "--yes");
  expect([done.code, done.json.data.target]).toEqual([0, "acme/api#1"]);
  const early = await labbook("issues", "1", "--snapshot", "early");
  expect(early.json.data).toMatchObject({ title: "[redacted]", description: "[redacted]" });
  expect(onDisk(log.location)).not.toContain("otter7777");
  expect(await filesWith("otter7777")).toEqual([]);
});

test("a redaction that is killed once its event is in the log is finished by the next command", async () => {
  await labbook("stop");
  expect(await filesWith("hunter2xyz")).not.toEqual([]);
  const { child, done } = startCli(["redact", "--note", String(note.id), "--yes"], { home });
  const watcher = watch(log.location);
  while (!onDisk(log.location).includes('"target":{"type":"note"')) await once(watcher, "change");
  child.kill("SIGKILL");
  watcher.close();
  await done;

  expect((await labbook("log", "verify")).json.data).toMatchObject({ intact: true, redactions: 2 });
  expect(onDisk(log.location)).not.toContain("hunter2xyz");
  expect([await filesWith("hunter2xyz"), existsSync(redactionMarker(settings.home))]).toEqual([[], false]);
});

test("a cut or damaged log fails its check, and is restored from a copy", async () => {
  await mirror.sync();
  const copy = join(home, "backup");
  const { hash } = (await labbook("log", "copy", copy)).json.data;
  const events = await allEvents(log);

  await rewriteLog(log.location, events.slice(0, -1));
  expect((await labbook("log", "verify")).code).toBe(0);
  expect((await labbook("log", "verify", "--expect", hash)).code).toBe(19);
  await rewriteLog(log.location, events.toSpliced(4, 1));
  const damaged = await labbook("log", "verify");
  expect([damaged.code, damaged.json.data.first_bad_position]).toEqual([19, 5]);

  renameSync(log.location, `${log.location}.damaged`);
  expect((await runCli(["log", "copy", log.location], { home, env: { LABBOOK_LOG: copy } })).code).toBe(0);
  expect((await labbook("log", "verify", "--expect", hash)).json.data).toMatchObject({ intact: true, hash });
  expect((await mirror.sync()).status).toBe("succeeded");
  await seedDatabase(home);
  expect((await labbook("issues")).json.data).toHaveLength(1);
});
