// Changes that move no `updated_at`: the sweep, verify, and items that are gone.
import { expect, test } from "vitest";
import { API, DAY, HOUR, isList, MINUTE, mirrorOf, worldWith } from "./setup.ts";

const UNCHANGED = { status: "succeeded", created: 0, changed: 0, gone: 0 };
const noteOf = (item) => item.discussions[0].notes[0];

async function synced(size, options = {}) {
  const made = worldWith(size);
  const mirror = await mirrorOf(made.world, options);
  await mirror.sync(API);
  return { ...made, mirror };
}

test("open items are swept after a day, and closed ones after a week", async () => {
  const { world, project, issues, mrs } = worldWith({ issues: 4 });
  const [open, closed, deleted] = issues;
  const thread = world.comment(mrs[0], { body: "Why?", thread: true });
  world.comment(mrs[0], { body: "And why?", thread: true });
  for (const issue of [closed, deleted]) world.close(issue);
  world.clock.advance(HOUR);
  world.comment(issues[3], { body: "The newest" });
  world.clock.advance(HOUR);
  const mirror = await mirrorOf(world);
  await mirror.sync(API);

  for (const issue of [open, closed]) world.deleteNote(noteOf(issue));
  world.resolve(thread);
  world.deleteItem(deleted);
  world.importIssue(project, { title: "From long ago", createdAt: "2020-01-01T00:00:00Z" });
  world.clock.advance(DAY - HOUR);
  expect(await mirror.sync()).toMatchObject(UNCHANGED);
  world.clock.advance(2 * HOUR);
  expect(await mirror.sync()).toMatchObject({ created: 1, changed: 2, gone: 0 });
  world.clock.advance(6 * DAY);
  expect(await mirror.sync()).toMatchObject({ created: 0, changed: 1, gone: 1 });
  await mirror.expectTruth();
});

test("a renamed label reaches closed items within a day, and a user who only labels within a week", async () => {
  const { world, issues } = worldWith();
  const ada = world.addUser({ username: "ada" });
  world.addLabels(issues[0], ["bug"], { by: ada });
  world.close(issues[0]);
  world.clock.advance(HOUR);
  world.comment(issues[1], { body: "The newest" });
  const mirror = await mirrorOf(world);
  await mirror.sync(API);
  world.renameLabel(issues[0].labels[0], "defect");
  world.renameUser(ada, { username: "lovelace" });
  world.clock.advance(DAY + HOUR);
  await mirror.sync();
  await mirror.expectTruth();
  world.clock.advance(6 * DAY);
  await mirror.sync();
  expect(await mirror.rows(`select username from users where id = ${ada.id}`)).toEqual([
    { username: "lovelace" },
  ]);
});

test("the sweep keeps to its budget, goes on where it stopped, and says what is left", async () => {
  const { world, issues, mirror } = await synced(
    { issues: 25, mrs: 0 },
    { settings: { graphql: false, sweepBudget: 10 } },
  );
  for (const issue of issues) noteOf(issue).body = "Changed with no trace in the item";
  world.clock.advance(DAY + HOUR);
  const left = [];
  for (let round = 0; round < 3; round++) {
    await mirror.sync();
    left.push((await mirror.ask("status")).data.projects[0].sweep_pending);
  }
  // The first also spends one request on listing the open issues.
  expect(left).toEqual([25 - 9, 25 - 19, 0]);
  await mirror.expectTruth();
});

test("verify lists the differences and changes nothing, and with repair mends them", async () => {
  const { world, project, issues, mirror } = await synced({ issues: 3 });
  world.deleteNote(noteOf(issues[0]));
  world.deleteItem(issues[1]);
  world.importIssue(project, {
    title: "Old",
    createdAt: "2020-01-01T00:00:00Z",
    comments: [{ body: "Old too" }],
  });
  const differences = [
    { ref: "acme/api#1", kind: "discussions", change: "changed" },
    // Its count of comments has changed too.
    { ref: "acme/api#1", kind: "item", change: "changed" },
    { ref: "acme/api#2", kind: "item", change: "gone" },
    { ref: "acme/api#4", kind: "item", change: "missing" },
  ];
  const rows = () =>
    mirror.rows("select t::text from items t union all select t::text from notes t order by 1");
  const before = await rows();
  for (let round = 0; round < 2; round++) {
    expect(await mirror.sync({ verify: "check" })).toMatchObject({
      differences,
      error: { code: "CHECK_FAILED" },
    });
  }
  expect(await rows()).toEqual(before);
  expect(await mirror.sync({ verify: "repair" })).toMatchObject({ differences, error: undefined });
  await mirror.expectTruth();
  expect(await mirror.sync({ verify: "check" })).toMatchObject({ differences: [], error: undefined });
});

test("the newest item's deletion is confirmed by a 404, without listing the rest", async () => {
  const { world, issues, mirror } = await synced({ issues: 3, mrs: 0 });
  world.comment(issues[0], { body: "Spam" });
  world.clock.advance(HOUR);
  await mirror.sync();
  world.deleteItem(issues[0]);
  const { gone, sent } = await mirror.sync();
  expect(gone).toBe(1);
  expect(sent.filter(({ status }) => status === 404)).toMatchObject([
    { path: expect.stringMatching(/issues\/1$/) },
  ]);
  const unbounded = sent.filter((each) => each.path.endsWith("/issues") && !each.query.updated_after);
  expect(unbounded.map(({ query }) => query.per_page)).toEqual(["1"]);
});

test("an item that is deleted before its threads are read is no failure", async () => {
  const { world, issues } = worldWith();
  const mirror = await mirrorOf(world);
  mirror.intercept = ({ operation }) => void (operation && world.deleteItem(issues[0]));
  expect(await mirror.sync(API)).toMatchObject({ status: "succeeded", gone: 1, warnings: [] });
  await mirror.expectTruth();
});

test.each([
  [9, 9, 9],
  [10, 20, 10],
  [10, 19, 0],
])("when %i of %i issues vanish, %i are removed unasked", async (vanishing, all, removed) => {
  const { world, issues, mirror } = await synced({ issues: all });
  for (const issue of issues.slice(0, vanishing)) world.deleteItem(issue);
  const problems = removed
    ? []
    : [{ code: "ACCESS_LOST", message: expect.stringContaining("--accept-deletions") }];
  expect(await mirror.sync({ full: true })).toMatchObject({ gone: removed, problems });
  expect(await mirror.sync({ acceptDeletions: true })).toMatchObject({
    status: "succeeded",
    gone: vanishing - removed,
  });
});

test("a loss of access is not taken for deletions a few at a time, and ends when access is back", async () => {
  const { world, project } = worldWith({ issues: 2 });
  const by = world.addUser({ username: "ada" });
  for (let at = 0; at < 12; at++) {
    world.openIssue(project, { title: "Secret", confidential: true, by });
    world.clock.advance(10 * MINUTE);
  }
  world.comment(project.issues.byIid.get(1), { body: "The second newest" });
  world.comment(project.issues.byIid.get(14), { body: "The newest" });
  world.clock.advance(HOUR);
  const mirror = await mirrorOf(world);
  await mirror.sync(API);

  world.setRole(project, "guest");
  expect(await mirror.sync()).toMatchObject({ gone: 0, problems: [{ code: "ACCESS_LOST" }] });
  expect(await mirror.sync({ verify: "repair" })).toMatchObject({ gone: 0, error: { code: "CHECK_FAILED" } });
  const items = [{ project: undefined, type: "issue", iid: 5 }];
  expect(await mirror.sync({ items })).toMatchObject({ gone: 0, items: [{ result: "failed" }] });
  expect((await mirror.kinds()).issues.blocked).toContain("12 of 14 vanished");

  world.setRole(project, "reporter");
  expect(await mirror.sync()).toMatchObject(UNCHANGED);
  expect((await mirror.kinds()).issues.blocked).toBeNull();
  expect((await mirror.sync()).sent.filter(isList)).toHaveLength(2);
});

test("an item that was hidden comes back with its notes", async () => {
  const { world, project, mirror } = await synced({});
  world.loseAccess(project, "issues");
  expect(await mirror.sync()).toMatchObject({ gone: 2 });
  world.regainAccess(project, "issues");
  await mirror.sync();
  await mirror.expectTruth();
});
