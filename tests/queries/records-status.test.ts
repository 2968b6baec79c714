// What the mirror says about itself. The tests follow one mirror through its life, in order.
import { afterAll, expect, test } from "vitest";
import { DAY, HOUR } from "../../base/duration.ts";
import { createWorld } from "../../sandbox/index.ts";
import { createMirror } from "../support/mirror.ts";
import { askers } from "./records-setup.ts";

const world = createWorld();
const project = world.addProject({ path: "shop/api" });
const issue = world.openIssue(project, { title: "First" });
world.openMergeRequest(project, { title: "Change", files: ["a.ts"] });
world.clock.advance(HOUR);

const faults = { intercept: undefined };
const mirror = await createMirror(world, {
  sandbox: { intercept: (request, answer) => faults.intercept?.(request, answer) },
});
const { ask, data, column, failure } = askers(mirror);
const warnings = async (name, input = {}) => (await ask(name, input)).meta.warnings.join(" ");
afterAll(() => mirror.close());

test("an empty mirror is not healthy, and its lists say why they are empty", async () => {
  expect(await data("status")).toMatchObject({ healthy: false, projects: [], last_run: null });
  expect(await warnings("issues")).toContain("No project is mirrored yet");
});

test("a kind that is switched off is warned of, but is no problem", async () => {
  await mirror.sync({ projects: ["shop/api"] }, { settings: { skip: ["files"] } });
  expect(await warnings("merge_requests", { path: "a.ts" })).toContain(
    "file changes of shop/api are not synced",
  );
  expect(await data("status")).toMatchObject({ healthy: true, last_run: { id: 1, status: "succeeded" } });
});

test("age makes it stale", async () => {
  world.clock.advance(HOUR);
  expect(await data("status")).toMatchObject({ healthy: true });
  expect(await data("status", { max_age: "15min" })).toMatchObject({ healthy: false });
  expect(await failure("status", { max_age: "soon" })).toMatchObject({ code: "USAGE" });
  world.clock.advance(3 * DAY);
  expect(await warnings("issues")).toBe("The issues of shop/api were last synced 3 days ago.");
});

test("a failing kind is blocked and pending, and its fetches can be found", async () => {
  faults.intercept = ({ path }) => (path.endsWith("/diffs") ? { status: 500, body: "{}" } : undefined);
  const { run } = await mirror.sync();
  const { healthy, projects } = await data("status");
  expect(healthy).toBe(false);
  const files = projects[0].kinds.find(({ kind }) => kind === "files");
  expect(files).toMatchObject({ pending: 1, blocked: expect.stringContaining("500") });
  expect(await warnings("merge_request", { ref: 1 })).toContain("cannot be fetched");

  const failed = await data("events", { run, failed: true, limit: 1000 });
  expect(await data("events", { item: "!1", status: 500, limit: 1000 })).toEqual(failed);
  expect(await data("run", { id: run })).toMatchObject({ status: "partial", failed_requests: failed.length });
});

test("an unreadable payload is a dead letter, which leads to its fetch", async () => {
  world.edit(issue, { title: "Second" });
  world.clock.advance(HOUR);
  faults.intercept = async ({ path }, answer) => {
    const reply = await answer();
    return path.endsWith("/issues") ? { ...reply, body: reply.body.replace('"Second"', "7") } : reply;
  };
  await mirror.sync();
  const [letter] = await data("dead_letters");
  expect(letter).toMatchObject({ kind: "issue", entry_id: `${issue.id}`, project_path: "shop/api" });
  expect(await data("status")).toMatchObject({ healthy: false, dead_letters: 1 });
  expect(await warnings("issues")).toContain("could not be read");
  expect(await data("event", { position: letter.position })).toMatchObject({
    type: "fetch",
    body: [{ title: 7 }],
  });

  faults.intercept = undefined;
  await mirror.sync();
  expect(await data("status")).toMatchObject({ healthy: true, dead_letters: 0 });
});

test("a run with no end is running only while its writer lives", async () => {
  const writer = await mirror.log.openWriter({ holder: "a test", waitMs: 0 });
  const started = {
    command: "sync",
    trigger: "cli",
    targets: [],
    gitlab_url: mirror.gitlab.url,
    version: "0",
  };
  await writer.append([{ type: "run_started", run: 5, data: started }]);
  expect(await data("run", { id: 5 })).toMatchObject({ status: "running", finished_at: null });
  await writer.close();
  expect(await column("id", "runs", { status: "interrupted" })).toEqual([5]);
  expect(await column("id", "runs")).toEqual([5, 4, 3, 2, 1]);
});

test.each([
  ["run", { id: 99 }],
  ["events", { run: 99 }],
  ["event", { position: 9999 }],
])("%s %o is not found", async (name, input) => {
  expect(await failure(name, input)).toMatchObject({ code: "NOT_FOUND" });
});
