// What a sync is about: names, groups, single items, kinds, and whose token it uses.
import { expect, test } from "vitest";
import { OPTIONAL_KINDS } from "../../base/setting-list.ts";
import { planSync } from "../../producers/dry-run.ts";
import { nameOf } from "../../producers/targets.ts";
import { API, allEvents, DAY, HOUR, mirrorOf, reply, worldWith } from "./setup.ts";

const pathsOf = ({ projects }) => projects.map(({ path }) => path);
const issue = (iid, project) => ({ project, type: "issue", iid });

test.each([
  "a/b/c",
  " /a/b/c/ ",
  "a%2Fb%2Fc",
  "https://gitlab.example/git/a/b/c",
  "https://gitlab.example/git/a/b/c/-/merge_requests/7/diffs?view=inline#note_1",
  "https://gitlab.example/git/a/b/c/issues/4",
  "https://user:secret@gitlab.example/git/a/b/c.git",
  "git@gitlab.example:a/b/c.git",
  "ssh://git@gitlab.example:2222/a/b/c.git",
])("%j names a/b/c", (typed) => {
  expect(nameOf(typed, "project", "https://gitlab.example/git")).toBe("a/b/c");
});

test.each([
  ["", "USAGE"],
  ["a/../b", "USAGE"],
  ["a b", "USAGE"],
  ["a/b?x=1", "USAGE"],
  ["https://other.example/git/a/b", "SETTINGS"],
  ["https://gitlab.example/a/b", "SETTINGS"],
])("%j is refused as %s", (typed, code) => {
  expect(() => nameOf(typed, "project", "https://gitlab.example/git")).toThrow(
    expect.objectContaining({ code }),
  );
});

test("a URL supplies the host, which is remembered, and every name of a project is one project", async () => {
  const { world, project } = worldWith();
  const mirror = await mirrorOf(world, { settings: { gitlabUrl: undefined } });
  await expect(mirror.sync(API)).rejects.toMatchObject({ code: "SETTINGS" });
  await expect(mirror.sync()).rejects.toMatchObject({ code: "USAGE" });
  expect(await mirror.sync({ projects: [`${mirror.gitlab.url}/acme/api`] })).toMatchObject({ created: 3 });
  const again = await mirror.sync({ projects: ["ACME/Api", String(project.id)] });
  expect(again).toMatchObject({ status: "succeeded", created: 0, projects: [{ path: "acme/api" }] });
});

test("a name that GitLab does not know is not remembered", async () => {
  const mirror = await mirrorOf(worldWith().world);
  await mirror.sync(API);
  for (const request of [{ projects: ["acme/apo"] }, { groups: ["acne"] }, { projects: ["acme"] }]) {
    expect(await mirror.sync(request)).toMatchObject({ status: "failed", error: { code: "NOT_FOUND" } });
  }
  expect(await mirror.sync()).toMatchObject({ status: "succeeded" });
});

test("a group has its subgroups' projects, archived and later ones, and no shared ones", async () => {
  const { world, project } = worldWith();
  world.addProject({ path: "acme/tools/old", archived: true });
  world.addProject({ path: "other/shared", sharedWith: [project.parent] });
  const mirror = await mirrorOf(world);
  const first = await mirror.sync({ groups: [`${mirror.gitlab.url}/groups/acme/-/issues`] });
  expect(pathsOf(first)).toEqual(["acme/api", "acme/tools/old"]);
  world.addProject({ path: "acme/tools/new" });
  expect(pathsOf(await mirror.sync())).toEqual(["acme/api", "acme/tools/old", "acme/tools/new"]);
});

test("skipped kinds are not asked for, and are fetched once they are switched on", async () => {
  const { world, issues, mrs } = worldWith();
  world.addLabels(issues[0], ["bug"]);
  world.commentOnDiff(mrs[0], { body: "Here", path: "README.md", line: 2 });
  const mirror = await mirrorOf(world);
  const { sent } = await mirror.sync(API, { settings: { skip: [...OPTIONAL_KINDS] } });
  const asked = new Set(sent.map(({ operation, path }) => operation ?? path.split("/").at(-1)));
  const essential = ["user", "acme%2Fapi", "issues", "merge_requests", "labels", "milestones"];
  expect(asked).toEqual(new Set([...essential, "IssueThreads", "MergeRequestThreads"]));
  expect(await mirror.kinds()).toMatchObject({
    files: { off: true },
    discussions: { off: false, pending: 0 },
  });
  await mirror.sync();
  await mirror.expectTruth();
});

test("named items are fetched alone, and each is reported", async () => {
  const { world, project, issues } = worldWith({ issues: 5 });
  const mirror = await mirrorOf(world, { settings: { graphql: false } });
  await mirror.sync(API);
  world.deleteNote(issues[0].discussions[0].notes[0]);
  world.deleteItem(issues[1]);
  world.edit(issues[4], { title: "Not named" });
  world.openIssue(project, { title: "New" });
  mirror.intercept = ({ path }) => (path.endsWith("/issues/3/links") ? reply(500, {}) : undefined);
  const items = [
    ...[1, 2, 3, 4, 6, 99, 1].map((iid) => issue(iid)),
    { project: "acme/api", type: "merge_request", iid: 1 },
  ];
  const report = await mirror.sync({ items });
  expect(report.items.map(({ ref, result }) => `${ref.slice("acme/api".length)} ${result}`)).toEqual([
    ...["#1 changed", "#2 gone", "#3 failed", "#4 unchanged", "#6 created", "#99 not_found"],
    "!1 unchanged",
  ]);
  expect(report.error).toMatchObject({ code: "PARTIAL" });
  expect((await mirror.sync({ items: [issue(99)] })).error).toMatchObject({ code: "NOT_FOUND" });

  mirror.intercept = undefined;
  expect(await mirror.sync()).toMatchObject({ changed: 1 });
  await mirror.expectTruth();
});

test("an item needs its project where several are mirrored, and does not stand for the whole of a new one", async () => {
  const { world } = worldWith({ issues: 3 });
  world.addProject({ path: "acme/web" });
  const mirror = await mirrorOf(world);
  await mirror.sync({ projects: ["acme/web"] });
  expect(await mirror.sync({ items: [issue(3, "acme/api")] })).toMatchObject({ created: 1 });
  expect((await mirror.kinds()).issues.fresh_as_of).toBeNull();
  await expect(mirror.sync({ items: [issue(1)] })).rejects.toMatchObject({ code: "USAGE" });
  expect(await mirror.sync()).toMatchObject({ created: 3 });
});

test("another user, no token or another host is refused until it is accepted", async () => {
  const { world, project, issues } = worldWith({ visibility: "public" });
  world.comment(issues[0], { body: "Internal", internal: true });
  world.clock.advance(HOUR);
  const guest = world.addUser({ username: "guest" });
  world.setRole(project, "guest", guest);
  const mirror = await mirrorOf(world);
  await mirror.sync(API);

  const settings = { gitlabToken: mirror.gitlab.tokenFor(guest) };
  const refused = {
    status: "failed",
    error: { code: "SETTINGS", suggestion: expect.stringContaining("--accept-identity") },
  };
  expect(await mirror.sync({}, { settings })).toMatchObject({ ...refused, requests: 1 });
  expect(await mirror.sync({}, { settings: { gitlabToken: undefined } })).toMatchObject({
    ...refused,
    requests: 0,
  });
  const elsewhere = { settings: { gitlabUrl: `${mirror.gitlab.url}/other` } };
  await expect(mirror.sync({}, elsewhere)).rejects.toMatchObject({ code: "SETTINGS" });
  await mirror.expectTruth();

  expect(await mirror.sync({ acceptIdentity: true }, { settings })).toMatchObject({
    status: "succeeded",
    changed: 1,
  });
  expect(await mirror.sync({}, { settings })).toMatchObject({ status: "succeeded" });
  await mirror.expectTruth({ viewer: "guest" });
});

test("a wrong token, and one that is revoked midway, end the run as refused", async () => {
  const mirror = await mirrorOf(worldWith().world);
  const refused = { status: "failed", gone: 0, error: { code: "TOKEN_REFUSED" } };
  expect(await mirror.sync(API, { settings: { gitlabToken: "not-a-token" } })).toMatchObject(refused);
  mirror.intercept = ({ operation }) => void (operation && mirror.gitlab.revoke(mirror.gitlab.token));
  expect(await mirror.sync(API)).toMatchObject(refused);
});

test("without a token, what is public is mirrored and the rest is named; a token later adds it", async () => {
  const { world, project } = worldWith({ visibility: "public" });
  world.importIssue(project, { title: "Secret", confidential: true, createdAt: "2020-01-01T00:00:00Z" });
  world.addProject({ path: "acme/private" });
  const mirror = await mirrorOf(world);
  const settings = { gitlabToken: undefined };
  const report = await mirror.sync(API, { settings });
  expect(report).toMatchObject({ status: "succeeded", created: 3 });
  expect(report.warnings.join()).toMatch(/confidential issues.*todos/);
  await mirror.expectTruth({ viewer: null });
  expect((await mirror.sync({ projects: ["acme/private"] }, { settings })).error.suggestion).toContain(
    "GITLAB_TOKEN",
  );
  expect(await mirror.sync()).toMatchObject({ status: "succeeded", created: 1 });
});

test("a dry run tells what a sync would do, and sends and writes nothing, even while the log is locked", async () => {
  const { world } = worldWith({ issues: 5 });
  const mirror = await mirrorOf(world);
  const plan = (request) => planSync(request, { ...mirror, now: world.clock.now });
  expect((await plan(API)).projects).toMatchObject([
    { path: "acme/api", known: false, estimated_requests: null },
  ]);
  await mirror.sync(API);
  const idle = await mirror.sync();
  const before = [mirror.gitlab.requests.length, await allEvents(mirror.log)];
  const writer = await mirror.log.openWriter({ holder: "a test", waitMs: 0 });

  const since = idle.sent.find(({ path }) => path.endsWith("/issues")).query.updated_after;
  expect(await plan({})).toMatchObject({
    estimated_requests: idle.requests,
    projects: [{ known: true, since, threads_due: 0 }],
  });
  expect((await plan({ full: true })).projects).toMatchObject([
    { since: null, threads_due: 6, history_due: 6 },
  ]);
  expect((await plan({ items: [issue(2)] })).projects).toMatchObject([{ items: ["#2"], threads_due: 1 }]);
  world.clock.advance(2 * DAY);
  expect((await plan({ groups: ["acme"] })).projects).toMatchObject([{ threads_due: 0, sweep_due: 6 }]);
  await writer.close();
  expect([mirror.gitlab.requests.length, await allEvents(mirror.log)]).toEqual(before);
});
