// What has broken other GitLab sync tools: changes, paging and odd data. Faults are in faults.suite.ts.
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { listen } from "./servers.ts";
import { API, allEvents, altered, DAY, HOUR, isList, MINUTE, mirrorOf, SECOND, worldWith } from "./setup.ts";

const NO_SWEEP = { sweepBudget: 0 };

/** So many issues, and nothing else, that paging is all that a sync does. */
function manyIssues(count, apart) {
  const { world, project } = worldWith({ issues: 0, mrs: 0 });
  const issues = Array.from({ length: count }, (_, at) => {
    world.clock.advance(apart);
    return world.openIssue(project, { title: `Item ${at + 1}` });
  });
  world.clock.advance(HOUR);
  return { world, project, issues };
}

const withoutHeaders = (pattern) => async (_, answer) => {
  const own = await answer();
  return {
    ...own,
    headers: Object.fromEntries(Object.entries(own.headers).filter(([name]) => !pattern.test(name))),
  };
};

test.each([true, false])(
  "a comment and a push that the throttle hides arrive later (GraphQL: %s)",
  async (graphql) => {
    const { world, mrs } = worldWith();
    const mirror = await mirrorOf(world, { settings: NO_SWEEP, sandbox: { graphql } });
    world.edit(mrs[0], { title: "Just edited" });
    const { updatedAt } = mrs[0];
    world.clock.advance(10 * SECOND);
    await mirror.sync(API);

    // Neither the edit of a comment nor an approval shows in the merge request's own fields.
    const note = world.comment(mrs[0], { body: "Hidden" });
    world.push(mrs[0], { files: ["new.ts"] });
    world.clock.advance(10 * SECOND);
    await mirror.sync();
    world.editNote(note, "Hidden, and edited");
    world.approve(mrs[0]);
    expect(mrs[0].updatedAt).toBe(updatedAt);

    world.clock.advance(HOUR);
    await mirror.sync();
    await mirror.expectTruth();
    expect(
      (await mirror.sync()).sent.filter((each) => each.operation || /\/\d+\/\w+\/\d+/.test(each.path)),
    ).toEqual([]);
  },
);

test("a merge request that is opened, discussed and merged between two syncs has all its notes", async () => {
  const { world, project } = worldWith();
  const mirror = await mirrorOf(world, { settings: NO_SWEEP });
  await mirror.sync(API);
  const mr = world.openMergeRequest(project, { title: "Quick", files: ["a.ts"] });
  world.resolve(
    world.reply(world.commentOnDiff(mr, { body: "Why?", path: "a.ts", line: 3 }), { body: "Because" }),
  );
  world.merge(mr);
  expect(await mirror.sync()).toMatchObject({ created: 1 });
  await mirror.expectTruth();
});

test("an item that changes between the list and its children ends in its newer state", async () => {
  const { world, issues } = worldWith();
  const mirror = await mirrorOf(world, { settings: NO_SWEEP });
  mirror.intercept = ({ operation }) => {
    if (!operation) return;
    mirror.intercept = undefined;
    world.edit(issues[0], { title: "Newer" });
    world.close(issues[0]);
  };
  await mirror.sync(API);
  await mirror.sync();
  await mirror.expectTruth();
});

test.each([
  ["edited", MINUTE],
  ["deleted", MINUTE],
  ["edited", 0],
  ["deleted", 0],
])("no item is lost when one that was read is %s during paging (%i ms apart)", async (what, apart) => {
  const { world, issues } = manyIssues(250, apart);
  const mirror = await mirrorOf(world, { settings: NO_SWEEP });
  const victims = issues.slice(-2);
  const touched = [...victims];
  mirror.intercept = ({ path, query }) => {
    const victim = path.endsWith("/issues") && query.updated_before && victims.pop();
    if (victim) what === "edited" ? world.edit(victim, { title: "Edited" }) : world.deleteItem(victim);
  };
  await mirror.sync(API);
  const held = (await mirror.rows("select iid from items")).map(({ iid }) => iid);
  expect(victims).toEqual([]);
  expect(issues.filter((issue) => !touched.includes(issue) && !held.includes(issue.iid))).toEqual([]);
});

test.each([
  ["with totals", /^$/],
  ["with no totals", /^x-total/],
  ["with no paging headers at all", /^(x-|link)/],
])("250 items that share one updated_at all arrive, %s", async (_, stripped) => {
  const mirror = await mirrorOf(manyIssues(250, 0).world);
  mirror.intercept = withoutHeaders(stripped);
  expect(await mirror.sync(API)).toMatchObject({ status: "succeeded", created: 250 });
  expect((await mirror.sync()).sent.filter(isList)).toHaveLength(2);
});

test("without X-Total, progress counts on and claims no total that it does not have", async () => {
  const mirror = await mirrorOf(manyIssues(250, MINUTE).world);
  mirror.intercept = withoutHeaders(/^x-total/);
  const seen = [];
  expect(await mirror.sync(API, { onProgress: (each) => seen.push(each) })).toMatchObject({ created: 250 });
  const listing = seen.findLast(({ stage }) => stage === "items");
  expect(listing.done).toBeGreaterThanOrEqual(250);
  expect(listing.total).toBeUndefined();
  expect(seen.find(({ stage }) => stage === "threads").total).toBe(250);
});

test("paging goes on after a page that is empty or short", async () => {
  const { world, project, issues } = worldWith({ issues: 3 });
  world.setRole(project, "guest");
  // GitLab hides internal notes after paging.
  for (let at = 0; at < 230; at++) world.comment(issues[0], { body: `Note ${at}`, internal: at < 220 });
  const mirror = await mirrorOf(world, { sandbox: { graphql: false } });
  mirror.intercept = async (request, answer) => {
    if (!isList(request)) return;
    const page = Number(request.query.page ?? 1);
    if (page === 1) return { status: 200, body: "[]", headers: { "x-page": "1", "x-next-page": "2" } };
    request.query.page = String(page - 1);
    return answer();
  };
  expect(await mirror.sync(API)).toMatchObject({ status: "succeeded" });
  await mirror.expectTruth();
});

test.each([
  ["repeats one page", (json) => json],
  ["sends empty pages", () => []],
])("a server that %s for ever ends the sync as partial", async (_, change) => {
  const mirror = await mirrorOf(worldWith().world);
  mirror.intercept = async (request, answer) => {
    if (!request.path.endsWith("/issues")) return;
    delete request.query.page;
    return { ...(await altered(answer, change)), headers: { "x-next-page": "2" } };
  };
  expect((await mirror.sync(API)).error).toMatchObject({
    code: "PARTIAL",
    message: expect.stringMatching(/never end/),
  });
});

test("Link and Location may name another host, which is sent nothing", async () => {
  const strays = [];
  const other = createServer((request, response) => response.end(String(strays.push(request.url))));
  const externalUrl = `http://127.0.0.1:${await listen(other)}`;
  onTestFinished(() => expect(strays).toEqual([]));
  const { world, project, issues } = manyIssues(120, 0);
  for (let at = 0; at < 120; at++) world.comment(issues[0], { body: `Note ${at}` });
  world.renameProject(project, "core");
  const mirror = await mirrorOf(world, { sandbox: { externalUrl } });
  mirror.intercept = withoutHeaders(/^x-/);
  expect(await mirror.sync(API)).toMatchObject({ status: "succeeded" });
  await mirror.expectTruth();
});

test("events whose label or user was deleted are kept", async () => {
  const { world, issues } = worldWith();
  const ada = world.addUser({ username: "ada" });
  world.addLabels(issues[0], ["bug"]);
  world.close(issues[0], { by: ada });
  world.deleteLabel(issues[0].labels[0]);
  world.deleteUser(ada);
  const mirror = await mirrorOf(world);
  expect(await mirror.sync(API)).toMatchObject({ status: "succeeded" });
  expect(await mirror.rows("select action, label, user_id from resource_events order by kind")).toEqual([
    { action: "add", label: null, user_id: world.viewer.id },
    { action: "closed", label: null, user_id: null },
  ]);
});

test("a second sync that gets [] for what has changed leaves everything as it is", async () => {
  const { world } = worldWith();
  const mirror = await mirrorOf(world);
  await mirror.sync(API);
  mirror.intercept = (request) => (request.query.updated_after ? { status: 200, body: "[]" } : undefined);
  expect(await mirror.sync()).toMatchObject({
    status: "succeeded",
    created: 0,
    changed: 0,
    gone: 0,
    warnings: [],
  });
  await mirror.expectTruth();
});

test.each([true, false])("NUL, a lone surrogate and huge texts are synced (GraphQL: %s)", async (graphql) => {
  const { world, project } = worldWith({ issues: 0, mrs: 0 });
  const [title, odd, huge] = ["t".repeat(300), "a\0b \ud800 c", "word ".repeat(200_000)];
  const issue = world.openIssue(project, { title, description: odd });
  for (const body of [odd, huge]) world.comment(issue, { body });
  const mirror = await mirrorOf(world, { sandbox: { graphql } });
  expect(await mirror.sync(API)).toMatchObject({ status: "succeeded" });

  const stored = "a\ufffdb \ufffd c";
  expect(await mirror.rows("select title, description from items")).toEqual([{ title, description: stored }]);
  const { data } = await mirror.ask("notes");
  expect(data.map(({ body }) => body).sort()).toEqual([stored, huge]);
  expect((await mirror.ask("search", { q: "word" })).data).toHaveLength(1);
  const originals = (await allEvents(mirror.log)).filter(({ body }) => body?.includes(JSON.stringify(odd)));
  expect(originals).toHaveLength(2);
});

test("a deleted issue is marked gone and a moved one moved, and both keep their history", async () => {
  const { world, issues } = worldWith({ issues: 3 });
  const web = world.addProject({ path: "acme/web" });
  const mirror = await mirrorOf(world);
  await mirror.sync({ groups: ["acme"] });
  world.deleteItem(issues[0]);
  const copy = world.moveIssue(issues[1], web);
  world.clock.advance(DAY + HOUR);
  expect(await mirror.sync()).toMatchObject({ status: "succeeded", gone: 1, created: 1 });

  await mirror.expectTruth();
  expect((await mirror.ask("issues", { project: "acme/api" })).data.map(({ iid }) => iid).sort()).toEqual([
    2, 3,
  ]);
  expect(await mirror.rows("select iid, moved_to_id from items where moved_to_id is not null")).toEqual([
    { iid: 2, moved_to_id: copy.id },
  ]);
  expect((await mirror.ask("notes")).data.map(({ ref }) => ref)).not.toContain("acme/api#1");
  expect((await allEvents(mirror.log)).some(({ body }) => body?.includes(`"id":${issues[0].id},`))).toBe(
    true,
  );
});

test("a renamed project stays one project, under its new path, with its references", async () => {
  const { world, project } = worldWith();
  const web = world.addProject({ path: "acme/web" });
  world.openMergeRequest(web, { title: "Repair", description: "Closes acme/api#1" });
  const mirror = await mirrorOf(world);
  await mirror.sync({ projects: ["acme/api", "acme/web"] });
  world.renameProject(project, "core");

  const { sent, projects } = await mirror.sync(API);
  expect(sent.map(({ status }) => status)).toContain(301);
  expect(projects).toMatchObject([{ id: project.id, path: "acme/core" }]);
  await mirror.expectTruth();
  expect(await mirror.rows("select 1 from items where web_url like '%acme/api%'")).toEqual([]);
  const { data } = await mirror.ask("references", { ref: "acme/web!1" });
  expect(data).toContainEqual(
    expect.objectContaining({ target: "acme/core#1", type: "closes", resolved: true }),
  );
});

test("a project in a subgroup is mirrored from a GitLab under a sub-path", async () => {
  const mirror = await mirrorOf(worldWith({ path: "a/b/c" }).world, { sandbox: { basePath: "/git" } });
  const report = await mirror.sync({ projects: [`${mirror.gitlab.url}/a/b/c/-/issues/1`] });
  expect(report).toMatchObject({ status: "succeeded", created: 3 });
  expect(report.sent.filter(({ status }) => status !== 200)).toEqual([]);
});
