import { afterAll, beforeAll, expect, test } from "vitest";
import { createWorld } from "../../sandbox/index.ts";
import { createMirror } from "../support/mirror.ts";

const world = createWorld();
const ana = world.addUser({ username: "ana" });
const project = world.addProject({ path: "acme/api" });
const issue = world.openIssue(project, { title: "Retry uploads", description: "They fail." });
const doomed = world.openIssue(project, { title: "Spam" });
const mr = world.openMergeRequest(project, { title: "Retry twice" });
const edited = world.comment(issue, { body: "First wording", by: ana });
const deleted = world.comment(issue, { body: "Never mind" });
const thread = world.comment(mr, { body: "Why twice?", thread: true });
world.reply(thread, { body: "Once was not enough" });

const mirror = await createMirror(world);
const ends = [];

async function sync(request, options) {
  world.clock.advance(3_600_000);
  expect(await mirror.sync(request, options)).toMatchObject({ status: "succeeded" });
  ends.push((await mirror.log.head()).position);
}

const told = ({ data }) => data.map(({ change, field, before, after }) => [change, field, before, after]);

beforeAll(async () => {
  await sync({ projects: ["acme/api"] });
  world.edit(issue, { title: "Retry failed uploads", description: "They often fail." });
  world.assign(issue, [ana]);
  world.editNote(edited, "Second wording");
  world.deleteNote(deleted);
  world.resolve(thread);
  world.approve(mr, { by: ana });
  world.deleteItem(doomed);
  await sync({ full: true });
});
afterAll(() => mirror.close());

test("history has each change with its earlier value, deleted comments included", async () => {
  const answer = await mirror.ask("history", { ref: "acme/api#1" });
  expect(told(answer)).toEqual([
    ["created", "title", null, "Retry uploads"],
    ["created", "body", null, "First wording"],
    ["created", "body", null, "Never mind"],
    ["edited", "title", "Retry uploads", "Retry failed uploads"],
    ["edited", "description", "They fail.", "They often fail."],
    ["edited", "assignees", [], ["ana"]],
    ["edited", "body", "First wording", "Second wording"],
    ["deleted", "body", "Never mind", null],
  ]);
  expect(answer.data.map(({ run }) => run)).toEqual([1, 1, 1, 2, 2, 2, 2, 2]);
  const edit = answer.data[6];
  expect(edit).toMatchObject({ ref: "acme/api#1", subject: "note", note_id: edited.id, author: "ana" });
  const fetch = await mirror.ask("event", { position: edit.position });
  expect(JSON.stringify(fetch.data.body)).toContain("Second wording");
});

test("a resolved thread is one change, and an item that is gone keeps its history", async () => {
  const later = told(await mirror.ask("history", { ref: "mr:1" })).slice(3);
  expect(later.sort()).toEqual([
    ["edited", "approvers", [], ["ana"]],
    ["resolved", "resolved", false, true],
  ]);
  expect(told(await mirror.ask("history", { ref: "acme/api#2" })).at(-1)).toEqual(["gone", null, null, null]);
});

test("changes are chosen by position, time and run, and pages lose none", async () => {
  const all = (await mirror.ask("changes")).data;
  const second = all.filter(({ run }) => run === 2);
  expect(second).toHaveLength(8);
  expect((await mirror.ask("changes", { after: ends[0] })).data).toEqual(second);
  expect((await mirror.ask("changes", { run: 2 })).data).toEqual(second);
  expect((await mirror.ask("changes", { since: "30min" })).data).toEqual(second);
  expect((await mirror.ask("changes", { until: "30min" })).data).toEqual(all.slice(0, -8));

  const paged = [];
  for (let cursor: unknown; cursor !== null; ) {
    const { data, meta } = await mirror.ask("changes", { limit: 2, cursor });
    paged.push(...data);
    cursor = meta.next_cursor;
  }
  expect(paged).toEqual(all);
});

test("reading the same notes over REST, and renaming a user, are no change", async () => {
  world.renameUser(ana, { username: "anna" });
  await sync({ full: true }, { settings: { graphql: false } });
  await sync({ full: true });
  expect((await mirror.ask("changes", { after: ends[1] })).data).toEqual([]);
  expect(told(await mirror.ask("history", { ref: "#1" }))).toContainEqual([
    "edited",
    "assignees",
    [],
    ["anna"],
  ]);
});

test("a token that is not an admin's gets no text, and nothing of a deleted comment or item", async () => {
  const access = { admin: false, projects: null };
  const answer = await mirror.ask("changes", { since: "7d" }, { access });
  expect(JSON.stringify(answer.data)).not.toMatch(/wording|uploads|fail|Never mind|Spam/);
  expect(answer.data.filter((row) => row.note_id === deleted.id || row.ref === "acme/api#2")).toEqual([]);
  expect(told(answer)).toContainEqual(["edited", "body", null, null]);
  expect(told(answer)).toContainEqual(["edited", "assignees", [], ["anna"]]);
});
