import { afterAll, describe, expect, test } from "vitest";
import { askChecked, createStage, DAY, daysAgo, LONG } from "./story-stage.ts";

const stage = createStage();
const { world, app, ana, ben, cy, on } = stage;
const who = async (input) => (await askChecked(mirror, "who", input)).data;
const scores = async (input) =>
  Object.fromEntries((await who(input)).experts.map(({ username, score }) => [username, score]));
const near = (expected) =>
  Object.fromEntries(Object.entries(expected).map(([name, value]) => [name, expect.closeTo(value, 4)]));

const open = (path, input = {}) =>
  world.openMergeRequest(app, { title: path, files: [path], by: ana, ...input });
const remark = (mr, path, by, body = LONG) => world.commentOnDiff(mr, { path, line: 1, body, by });

const bot = world.addUser({ username: "renovate", bot: true });
const critic = world.addUser({ username: "danger", bot: true });
const leaver = world.addUser({ username: "leaver" });

// One merge request with every role in it.
const full = on(100, () => open("full.ts", { reviewers: [ben, cy] }));
on(99, () => remark(full, "full.ts", ana));
on(98, () => remark(full, "full.ts", ben, "x".repeat(20)));
on(97, () => remark(full, "full.ts", ben, "ok"));
on(96, () => remark(full, "full.ts", cy, "x".repeat(19)));
on(95, () => world.comment(full, { body: LONG, by: cy }));
on(90, () => world.merge(full));
on(45, () => remark(full, "full.ts", ben, "ok"));

const dropped = on(200, () => open("dropped.ts", { reviewers: [cy] }));
on(180, () => remark(dropped, "dropped.ts", ben));
on(180, () => world.close(dropped));
on(1, () => world.comment(dropped, { body: "later" }));

const going = on(400, () => open("going.ts"));
on(360, () => world.edit(going, { title: "going on" }));

on(719, () => world.merge(open("aged.ts")));
on(721, () => world.merge(open("aged.ts", { by: ben })));

on(0, () => {
  remark(open("elsewhere.ts"), "untouched.ts", ben);
  remark(open("two/a.ts", { files: ["two/a.ts", "two/b.ts"] }), "two/b.ts", ben);
  for (const by of [bot, leaver, cy]) open("deps.json", { by });
  remark(open("lock.json"), "lock.json", critic);
  world.deleteUser(leaver);
  open("@types/x.d.ts");
});
on(180, () => world.merge(open("before.ts", { by: ben })));
on(0, () => open("after.ts", { files: [{ path: "after.ts", oldPath: "before.ts" }] }));

const past = on(300, () => open("past.ts", { reviewers: [world.viewer] }));
on(280, () => remark(past, "past.ts", ben));
on(150, () => remark(past, "past.ts", ben));
on(140, () => world.requestReview(past, [cy], { by: ana }));
on(130, () => world.close(past));
on(100, () => open("past.ts", { by: cy }));

const dee = world.addUser({ username: "dee" });
const reviewed = on(190, () => open("labels.ts"));
on(181, () => remark(reviewed, "labels.ts", dee, "praise: too old"));
on(179, () => {
  const bodies = ["**nit**: a", "Nitpick: b", "**nit:** c", "question: d", "suggestion (non-blocking): e"];
  for (const body of [...bodies, "https://example.com", "std::move it", "plain"])
    remark(reviewed, "labels.ts", dee, body);
  world.comment(reviewed, { body: "nit: not on a diff", by: dee });
  remark(open("own.ts", { by: dee }), "own.ts", dee, "nit: my own");
});

const eve = world.addUser({ username: "Eve" });
const assigned = on(20, () => world.openIssue(app, { title: "assigned", assignees: [eve] }));
on(20, () => {
  world.close(world.openIssue(app, { title: "done", assignees: [eve] }));
  world.openIssue(app, { title: "only written", by: eve });
  open("eve.ts", { title: "by eve", by: eve });
  open("eve.ts", { title: "for eve", reviewers: [eve] });
});
on(31, () => world.merge(open("eve.ts", { title: "too old", by: ben })));
on(29, () => world.merge(open("eve.ts", { title: "just in", by: eve })));
const thread = (item, body, by = ben) => world.comment(item, { body, by, thread: true });
const lively = on(10, () => thread(assigned, "lively"));
on(6.9, () => world.reply(lively, { body: "yes", by: eve }));
on(7.1, () => thread(assigned, "quiet", eve));
on(2, () => world.resolve(thread(assigned, "settled", eve)));
on(2, () => thread(dropped, "on a closed one"));
const mirror = await stage.mirror();

afterAll(() => mirror.close());

describe("experts", () => {
  test("each role gets its points, halved by its own half-life", async () => {
    const { experts } = await who({ target: "full.ts" });
    const zero = { author: 0, review: 0, assigned: 0, comments: 0 };
    expect(experts.map(({ username, components }) => [username, components])).toEqual([
      ["ana", near({ ...zero, author: 25 * 2 ** (-90 / 180) })],
      ["ben", near({ ...zero, review: 10 / 2, comments: Math.log2(1 + 3) / 2 })],
      ["cy", near({ ...zero, assigned: 3 / 4, comments: Math.log2(1 + 1) * 2 ** (-96 / 45) })],
    ]);
    expect(experts[1].score).toBeCloseTo(6, 4);
  });

  test("one closed unmerged counts half, from its close", async () => {
    expect(await scores({ target: "dropped.ts" })).toEqual(
      near({ ana: 25 / 2 / 2, ben: (10 / 4 + 1 / 16) / 2, cy: 3 / 16 / 2 }),
    );
  });

  test("an open one counts from its last update", async () => {
    expect(await scores({ target: "going.ts" })).toEqual(near({ ana: 25 / 4 }));
  });

  test("only the last 24 months count, unless all history is asked for", async () => {
    const [inside, outside] = [25 * 2 ** (-719 / 180), 25 * 2 ** (-721 / 180)];
    expect(await scores({ target: "aged.ts" })).toEqual(near({ ana: inside }));
    expect(await scores({ target: "aged.ts", all_history: true })).toEqual(
      near({ ana: inside, ben: outside }),
    );
  });

  test("a diff comment brings in a merge request that does not change the path", async () => {
    expect(await scores({ target: "untouched.ts" })).toEqual(near({ ana: 25, ben: 11 }));
  });

  test("a folder counts a merge request once, and a comment counts only on its own file", async () => {
    expect(await scores({ target: "two" })).toEqual(near({ ana: 25, ben: 11 }));
    expect(await scores({ target: "two/a.ts" })).toEqual(near({ ana: 25 }));
  });

  test("renames are followed unless that is switched off", async () => {
    expect(await scores({ target: "after.ts" })).toEqual(near({ ana: 25, ben: 12.5 }));
    expect(await scores({ target: "after.ts", follow_renames: false })).toEqual(near({ ana: 25 }));
  });

  test("bots and excluded users are left out unless asked for", async () => {
    // One bot only opens merge requests, the other only comments, and neither has a bot's name.
    expect(Object.keys(await scores({ target: "deps.json" }))).toEqual(["cy"]);
    expect(Object.keys(await scores({ target: "lock.json" }))).toEqual(["ana"]);
    expect(Object.keys(await scores({ target: "deps.json", include_bots: true }))).toEqual([
      "cy",
      "ghost",
      "renovate",
    ]);
  });

  test("as of a past moment, later comments, closes, reviewers and merge requests are unseen", async () => {
    // It was then open, and last updated by the comment 90 days before.
    expect(await scores({ target: "past.ts", as_of: daysAgo(190) })).toEqual(
      near({ ana: 25 * 2 ** (-90 / 180), ben: 10 / 2 + 1 / 4, [world.viewer.username]: 3 / 4 }),
    );
    expect(await scores({ target: "aged.ts", as_of: daysAgo(721 - 1) })).toEqual(
      near({ ben: 25 * 2 ** (-1 / 180) }),
    );
  });

  test("detail lists the merge requests, whose points add up", async () => {
    const { experts } = await who({ target: "dropped.ts", detail: true });
    expect(experts[0].merge_requests).toMatchObject([
      { title: "dropped.ts", role: "author", state: "closed", score: experts[0].score },
    ]);
  });

  test("every number is a setting", async () => {
    const before = { ...mirror.settings };
    Object.assign(mirror.settings, {
      expertAuthorPoints: 8,
      expertAuthorHalfLifeDays: 90,
      expertReviewPoints: 32,
      expertReviewHalfLifeDays: 60,
      expertAssignedPoints: 4,
      expertAssignedHalfLifeDays: 180,
      expertCommentPoints: 6,
      expertCommentHalfLifeDays: 180,
      expertClosedFactor: 1,
    });
    const changed = await scores({ target: "dropped.ts" });
    Object.assign(mirror.settings, { expertReviewMinLength: 1000, expertExclude: ["@ANA"] });
    const stricter = await scores({ target: "dropped.ts" });
    Object.assign(mirror.settings, { expertWindow: 179 * DAY });
    const shorter = await scores({ target: "dropped.ts" });
    Object.assign(mirror.settings, before);
    expect(changed).toEqual(near({ ana: 8 / 4, ben: 32 / 8 + 6 / 2, cy: 4 / 2 }));
    expect(stricter).toEqual(near({ ben: 3, cy: 2 }));
    expect(shorter).toEqual({});
  });

  test("only the newest 2,000 merge requests count, with a warning, unless all history is asked for", async () => {
    expect(mirror.settings.expertMaxMergeRequests).toBe(2000);
    const capped = async (most, input) => {
      mirror.settings.expertMaxMergeRequests = most;
      const { data, meta } = await mirror.ask("who", { target: "eve.ts", ...input }).finally(() => {
        mirror.settings.expertMaxMergeRequests = 2000;
      });
      return [(data.experts ?? data.people).map(({ username }) => username).sort(), meta.warnings.join()];
    };
    // Of the four on this path, ben's is the oldest.
    const warning = expect.stringMatching(/cut after 3.*expertMaxMergeRequests/);
    expect(await capped(4)).toEqual([["Eve", "ana", "ben"], ""]);
    expect(await capped(3)).toEqual([["Eve", "ana"], warning]);
    expect(await capped(3, { overlap: true, since: "1y" })).toEqual([["Eve", "ana"], warning]);
    expect(await capped(3, { all_history: true })).toEqual([["Eve", "ana", "ben"], ""]);
  });

  test("a cut list and an empty one say so", async () => {
    const warningsOf = async (input) => (await mirror.ask("who", input)).meta.warnings.join(" ");
    expect(await warningsOf({ target: "full.ts", limit: 2 })).toMatch(/experts was cut after 2/);
    expect(await warningsOf({ target: "full.ts", limit: 3 })).toBe("");
    expect(await warningsOf({ target: "nowhere.ts" })).toMatch(/No merge request/);
    expect(await warningsOf({ target: "aged.ts", since: "1d" })).toMatch(/--all-history/);
  });
});

const titles = (rows) => rows.map(({ title }) => title);
const excerpts = (rows) => rows.map(({ excerpt }) => excerpt);

test.each(["@eve", "EVE"])("%s has open issues, merge requests, reviews and threads", async (target) => {
  const data = await who({ target });
  expect(data).toMatchObject({ mode: "workload", user: "Eve" });
  expect([data.issues, data.merge_requests, data.reviews].map(titles)).toEqual([
    ["assigned"],
    ["by eve"],
    ["for eve"],
  ]);
  expect(excerpts(data.discussions)).toEqual(["lively", "quiet"]);
});

test("a path may start with @", async () => {
  expect(await scores({ target: "@types/x.d.ts" })).toEqual(near({ ana: 25 }));
  expect(await scores({ path: "@types" })).toEqual(near({ ana: 25 }));
});

test("reviews are six months of diff comments on others' work, by leading label", async () => {
  expect((await who({ target: "@dee", reviews: true })).review_comments).toEqual({
    comments: 8,
    merge_requests: 1,
    unlabelled: 3,
    labels: [
      { label: "nit", count: 3 },
      { label: "question", count: 1 },
      { label: "suggestion", count: 1 },
    ],
  });
  expect((await who({ target: "eve", reviews: true })).review_comments).toMatchObject({
    comments: 0,
    labels: [],
  });
});

test("active threads are unresolved, on open items, with a comment in the last 7 days", async () => {
  const onIssues = async (input) =>
    (await who({ active: true, ...input })).discussions.filter(({ path }) => path === null);
  expect(await onIssues()).toMatchObject([{ excerpt: "lively", participants: ["Eve", "ben"] }]);
  expect(excerpts(await onIssues({ include_closed: true }))).toEqual(["on a closed one", "lively"]);
  expect(excerpts(await onIssues({ since: "8d" }))).toEqual(["lively", "quiet"]);
});

test("overlap is who wrote or reviewed there in the last 30 days", async () => {
  const { people } = await who({ target: "eve.ts", overlap: true });
  expect(
    people.map((each) => [each.username, each.authored, each.reviewed, titles(each.merge_requests)]),
  ).toEqual([
    ["Eve", 2, 1, ["for eve", "by eve", "just in"]],
    ["ana", 1, 0, ["for eve"]],
  ]);
});

test.each([
  {},
  { active: true, target: "full.ts" },
  { active: true, overlap: true },
  { reviews: true, target: "two/a.ts" },
  { overlap: true, target: "@ana" },
  { target: "@ana", as_of: "1d" },
  { target: "full.ts", path: "full.ts" },
  { target: "full.ts", since: "1d", all_history: true },
  { target: "full.ts", as_of: "03/04/2026" },
])("%j is a usage error", async (input) => {
  await expect(who(input)).rejects.toMatchObject({ code: "USAGE" });
});

test("odd input is no SQL error", async () => {
  await expect(who({ target: "@nobody" })).rejects.toMatchObject({ code: "NOT_FOUND" });
  for (const target of ["%_'\\", "/", "."]) expect((await who({ target })).mode).toBe("experts");
  for (const as_of of ["0001-01-01", "9999-12-31", "999999y"])
    expect((await who({ target: "full.ts", as_of })).experts).toEqual([]);
});
