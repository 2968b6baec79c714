import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { redactionMarker } from "../../base/redaction-marker.ts";
import { copyLog } from "../../log/copy.ts";
import { createFileLog } from "../../log/file/file-log.ts";
import { erasingOnRead } from "../../log/redaction/on-read.ts";
import { verifyLog } from "../../log/verify.ts";
import { finishRedaction, previewRedaction, redact } from "../../producers/redact.ts";
import { createWorld } from "../../sandbox/index.ts";
import { createWriterOnly } from "../support/mirror.ts";
import { allEvents, onDisk, rewriteLog } from "./setup.ts";

const SECRET = "hunter2-Xy9q";

async function given(write, options = {}) {
  const world = createWorld();
  const ana = world.addUser({ username: "ana" });
  const project = world.addProject({ path: "acme/api" });
  const issue = world.openIssue(project, { title: "Staging is down", description: "Since Monday." });
  const made = write({ world, ana, project, issue });
  const mirror = await createWriterOnly(world, options);
  onTestFinished(mirror.close);
  async function sync(request = { full: true }, more = {}) {
    world.clock.advance(3_600_000);
    const report = await mirror.sync(request, more);
    expect(report.error).toBeUndefined();
    return report;
  }
  await sync({ projects: ["acme/api"] });
  const using = { log: mirror.log, settings: mirror.settings, withReaderClosed: (work) => work() };
  return { ...mirror, ...made, world, issue, sync, using, text: () => onDisk(mirror.log.location) };
}

function pastedPassword({ world, ana, issue }) {
  const body = `@viewer the "täst" login 🔑 is\\\nDB_PASSWORD=${SECRET}!\nswordfish\nplease keep all of this between us two`;
  const note = world.comment(issue, { body, by: ana });
  world.reply(note, { body: "> swordfish\n> all of this\n\nThat is no fish.", by: ana });
  world.comment(issue, { body: `Is \`${SECRET}\` still valid?`, by: ana });
  world.comment(issue, { body: "I had swordfish for lunch.", by: ana });
  return { note };
}

describe.each([true, false])("with GraphQL: %s", (graphql) => {
  test("a comment is erased from every version, todo and quotation, and stays erased", async () => {
    const { world, note, issue, sync, using, log, text } = await given(pastedPassword, {
      sandbox: { graphql },
    });
    world.editNote(note, `${note.body}\nand the older one was tiger9000`);
    await sync();
    await sync({ verify: "check" });
    const before = await allEvents(log);

    const preview = await previewRedaction({ note: note.id }, using);
    expect(await allEvents(log)).toEqual(before);
    const report = await redact({ note: note.id }, using);
    expect(report).toEqual({ ...preview, position: before.length + 2 });
    expect(report).toMatchObject({ versions: 2, quotations: 2, common_phrases: 0 });

    const after = await allEvents(log);
    expect(after.slice(0, before.length).map(({ hash }) => hash)).toEqual(before.map(({ hash }) => hash));
    expect(after.filter(({ body }, at) => at < before.length && body !== before[at].body)).toHaveLength(
      report.log_events,
    );
    expect(text()).toContain(String.raw`> [redacted]\n> [redacted]\n\nThat is no fish.`);
    expect(text()).toContain("Is `[redacted]` still valid?");
    expect(text()).toContain("I had swordfish for lunch.");

    expect((await sync({ verify: "check" })).differences).toEqual([]);
    expect(await sync()).toMatchObject({ changed: 0 });
    world.editNote(note, `${note.body}\nand a third is zebra7777`);
    world.comment(issue, { body: `She wrote "Please keep all of *this*\nbetween us two", and ${SECRET}.` });
    await sync();
    expect(text()).toContain(String.raw`She wrote \"[redacted]\", and [redacted]`);
    expect(text()).not.toMatch(/hunter2|xy9q|tiger9000|zebra7777|täst|between us/i);
    expect(await verifyLog(log)).toMatchObject({ damage: undefined, redactions: 1 });
  });

  test("an item loses its titles and description wherever GitLab repeats them", async () => {
    const { world, leaky, sync, using, log, text } = await given(
      ({ world, ana, project, issue }) => {
        const milestone = world.addMilestone(project, { title: "Spring" });
        const mr = world.openMergeRequest(project, {
          title: "Rotate keys",
          description: "Closes #2",
          milestone,
        });
        const leaky = world.openIssue(project, {
          title: "pw otter",
          description: "badger",
          by: ana,
          milestone,
        });
        world.edit(mr, { description: "Closes #2, at last" });
        world.link(issue, leaky);
        world.assign(leaky, [world.viewer], { by: ana });
        world.comment(leaky, { body: "A comment that stays", by: ana });
        world.edit(leaky, { title: "pw <walrus>", by: ana });
        return { leaky };
      },
      { sandbox: { graphql } },
    );
    await redact({ project: "ACME/api", type: "issue", iid: leaky.iid }, using);
    expect((await sync({ verify: "check" })).differences).toEqual([]);
    world.edit(leaky, { title: "pw heron" });
    await sync();
    expect(text()).not.toMatch(/otter|walrus|badger|heron/);
    for (const kept of ["Staging is down", "Rotate keys", "Spring", "A comment that stays"]) {
      expect(text()).toContain(kept);
    }
    expect((await verifyLog(log)).damage).toBeUndefined();
  });
});

test("a template's line is left in the other texts, and the report says so", async () => {
  const { using, text } = await given(({ world, project }) => {
    for (let n = 0; n < 7; n++) {
      world.openIssue(project, { title: `Bug ${n}`, description: `## Steps to reproduce it\nstep${n}code` });
    }
  });
  const report = await redact({ project: "acme/api", type: "issue", iid: 2 }, using);
  expect(report).toMatchObject({ quotations: 0, common_phrases: 1 });
  expect(text()).not.toContain("step0code");
  expect(text()).toContain(String.raw`## Steps to reproduce it\nstep1code`);
});

test("what the log never held is not found, and nothing is written", async () => {
  const { using, log } = await given(() => {});
  const head = await log.head();
  for (const request of [{ note: 999 }, { project: "acme/api", type: "issue", iid: 9 }]) {
    await expect(redact(request, using)).rejects.toMatchObject({ code: "NOT_FOUND" });
  }
  expect(await log.head()).toEqual(head);
});

test("a copy loses the text at its next copy, through two redactions of one page", async () => {
  const { note, using, log, home } = await given(pastedPassword);
  const copy = createFileLog({ folder: join(home, "copy"), segmentBytes: 1 });
  await copyLog(log, copy, { waitMs: 0 });
  await redact({ note: note.id }, using);
  await redact({ note: note.id + 3 }, using);
  expect(onDisk(copy.location)).toContain(SECRET);

  const fresh = createFileLog({ folder: join(home, "fresh") });
  for (const target of [copy, fresh]) {
    await copyLog(log, target, { waitMs: 0, thorough: true });
    expect(onDisk(target.location)).toBe(onDisk(log.location));
    expect(onDisk(target.location)).not.toMatch(/hunter2|swordfish/);
  }
});

describe("a redaction that was appended and not carried out", () => {
  async function halfDone() {
    const mirror = await given(pastedPassword);
    const before = await allEvents(mirror.log);
    const { position } = await redact({ note: mirror.note.id }, mirror.using);
    const done = await allEvents(mirror.log);
    const undo = (end) => rewriteLog(mirror.log.location, [...before, ...done.slice(before.length, end)]);
    return { ...mirror, position, done, undo };
  }

  test("is hidden from readers, and finished at the next start", async () => {
    const { position, done, undo, log, using, text, settings } = await halfDone();
    await undo(position);
    const { home } = settings;
    writeFileSync(redactionMarker(home), "");
    writeFileSync(join(home.cache, "wal"), SECRET);
    writeFileSync(join(home.log, "000000000001.jsonl.gz.77.tmp"), SECRET);
    expect(text()).toContain(SECRET);
    expect(await allEvents(log)).toEqual(done.slice(0, position));
    expect((await verifyLog(log)).damage).toBeUndefined();

    expect(await finishRedaction(using)).toBe(true);
    expect(text()).not.toContain(SECRET);
    expect([readdirSync(home.cache), existsSync(redactionMarker(home))]).toEqual([[], false]);
    expect(readdirSync(home.log).sort()).toEqual(["000000000001.jsonl.gz", "writer.lock"]);
  });

  test("is hidden by a store that cannot rewrite, and is damage in files that should have been", async () => {
    const { done, undo, log } = await halfDone();
    await undo(done.length);
    expect((await verifyLog(log)).damage.message).toMatch(/still holds text that the redaction/);

    const hiding = erasingOnRead(log);
    for (const from of [done.length, 12, 1])
      expect(await allEvents(hiding, from)).toEqual(done.slice(from - 1));
    expect((await verifyLog(hiding)).damage).toBeUndefined();
  });
});
