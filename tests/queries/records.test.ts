// A small GitLab, written out, so that each filter's answer can be read off it.
import { afterAll, describe, expect, test } from "vitest";
import { DAY } from "../../base/duration.ts";
import { createWorld } from "../../sandbox/index.ts";
import { createMirror } from "../support/mirror.ts";
import { askers } from "./records-setup.ts";

const world = createWorld({ now: "2026-03-02T09:00:00Z" });
const [ana, bo] = ["Ana", "bo"].map((username) => world.addUser({ username }));
const [api, web, outside] = ["shop/api", "shop/api-web", "other/lib"].map((path) =>
  world.addProject({ path }),
);

/** Each step is on a day of its own, from 3 March. */
function next(step) {
  world.clock.advance(DAY);
  return step();
}
const milestone = world.addMilestone(api, { title: "Spring" });
const libBug = world.openIssue(outside, { title: "Upstream", assignees: [world.viewer], by: bo });
const login = next(() =>
  world.openIssue(api, {
    title: "Login fails at the CAFÉ",
    description: "100% of the time. See other/lib#1, but not `#3`.",
    labels: ["bug", "priority::high"],
    assignees: [world.viewer],
    dueDate: "2026-03-20",
    milestone,
    by: ana,
  }),
);
const slow = next(() =>
  world.openIssue(api, { title: "Slow", labels: ["bug", "needs review"], issueType: "incident", by: bo }),
);
const docs = next(() => world.openIssue(api, { title: "Docs", labels: ["priority::low"] }));
const page = next(() => world.openIssue(web, { title: "Page" }));
const change = (title, files, more = {}) =>
  next(() => world.openMergeRequest(api, { title, files, by: ana, ...more }));
const fix = change("Fix login", ["src/login.ts", "src/a/index.ts"], {
  description: "Closes #1",
  reviewers: [bo],
});
const review = world.commentOnDiff(fix, {
  body: "Why?",
  path: "src/login.ts",
  startLine: 3,
  line: 5,
  by: bo,
});
next(() => world.reply(review, { body: "Because of Safari", by: ana }));
world.resolve(review);
const open = world.comment(fix, { body: "Needs a test", thread: true });
world.approve(fix, { by: bo });
world.merge(fix, { by: bo });
world.merge(change("Move", [{ oldPath: "src/login.ts", path: "src/auth/login.ts" }]));
world.merge(change("Rename", [{ oldPath: "src/auth/login.ts", path: "src/auth/signin.ts" }]));
change("Draft: Try", ["src/b/index.ts"], {
  description: "Closes #2",
  sourceBranch: "try",
  targetBranch: "next",
});
next(() => world.link(slow, docs, { type: "blocks" }));
world.link(docs, page);
world.setStatus(slow, "In progress");
const aside = world.comment(page, { body: "Like shop/api#2, @viewer", by: bo });
world.clock.advance(DAY);

const mirror = await createMirror(world);
await mirror.sync({ groups: ["shop"] });
const { ask, data, column, failure } = askers(mirror);
const iids = async (name, input) => (await column("iid", name, { project: "api", ...input })).sort();
const edges = async (input) =>
  (await data("references", input)).map(({ source, type, target }) => `${source} ${type} ${target}`).sort();

afterAll(() => mirror.close());

describe("filters", () => {
  test.each([
    [{ state: "closed" }, [1]],
    [{ author: "@ANA" }, [1]],
    [{ assignee: "@me" }, [1]],
    [{ label: ["BUG", "priority::*"] }, [1]],
    [{ label: "Priority::*" }, [1, 3]],
    [{ milestone: "spring" }, [1]],
    [{ status: ["in PROGRESS", "Duplicate"] }, [2]],
    [{ type: "incident" }, [2]],
    [{ has_due: false }, [2, 3]],
    [{ due_before: "2026-03-20" }, [1]],
    [{ due_before: "6d" }, []],
    [{ due_before: "7d" }, [1]],
    [{ until: "2026-03-08" }, [1]],
    [{ since: "2026-03-09" }, [2, 3]],
    [{ filter: 'state:open label:"needs review"' }, [2]],
    [{ filter: "-author:@ana -label:bug" }, [3]],
    [{ filter: "author:ana author:bo" }, [1, 2]],
    [{ filter: "-milestone:Spring" }, [2, 3]],
    [{ filter: "café 100%" }, [1]],
    [{ filter: "-time" }, [2, 3]],
    [{ filter: "l_gin" }, []],
  ])("issues %o", async (input, expected) => expect(await iids("issues", input)).toEqual(expected));

  test.each([
    [{ state: "merged" }, [1, 2, 3]],
    [{ draft: true }, [4]],
    [{ reviewer: "bo" }, [1]],
    [{ source_branch: "try", target_branch: "next" }, [4]],
    [{ path: " .\\src//auth\\signin.ts" }, [1, 2, 3]],
    [{ path: "src/login.ts", follow_renames: false }, [1, 2]],
    [{ path: "login.ts" }, [1, 2, 3]],
    [{ path: "src/auth" }, [2, 3]],
    [{ path: "b/index.ts" }, [4]],
    [{ filter: "-path:src/auth/ draft:no" }, [1]],
  ])("merge requests %o", async (input, expected) =>
    expect(await iids("merge_requests", input)).toEqual(expected),
  );

  test.each([
    [{ author: "bo" }, [aside.id, review.id]],
    [{ type: "DiffNote", contains: "WHY" }, [review.id]],
    [{ path: "signin.ts", direction: "asc", until: "2026-03-07" }, [review.id]],
    [{ resolved: false }, [open.id]],
    [{ ref: "api-web#1" }, [aside.id]],
    [{ id: open.id }, [open.id]],
  ])("notes %o", async (input, expected) => expect(await column("id", "notes", input)).toEqual(expected));

  test.each([
    [{ label: "bgu" }, ['No issue has the label "bgu". Did you mean "bug"?']],
    [{ label: "bug,priority::low" }, [expect.stringContaining("Give each label by itself.")]],
    [
      { filter: "milestone:Spring", project: "web" },
      ['No issue of this project has the milestone "Spring".'],
    ],
    [{ label: ["BUG", "priority::*"], type: "Incident" }, []],
  ])("an empty list says what no issue has: %o", async (input, warnings) =>
    expect(await ask("issues", input)).toMatchObject({ data: [], meta: { warnings } }),
  );

  test.each([
    ["issues", { limit: "0" }, "It must be at least 1."],
    ["issues", { limit: "1.5" }, expect.stringMatching(/^It takes a whole number\./)],
    ["references", { depth: "2" }, expect.stringContaining("leave the depth out")],
  ])("%s %o is refused in plain words", async (name, input, suggestion) =>
    expect(await failure(name, input)).toMatchObject({ code: "USAGE", suggestion }),
  );

  test("discussions", async () => {
    const [thread, ...others] = await data("discussions", {
      participant: "ana",
      contains: "safari",
      include_notes: 1,
    });
    expect(others).toEqual([]);
    expect(thread).toMatchObject({ author: "bo", resolved: true, user_note_count: 2, parent_iid: 1 });
    expect(thread.notes.map(({ body }) => body)).toEqual(["Because of Safari"]);
    expect(await column("author", "notes", { discussion: thread.id })).toEqual(["Ana", "bo"]);
    expect(await column("id", "discussions", { resolved: true, path: "src/" })).toEqual([thread.id]);
  });

  test("todos are grouped, and those outside the mirror are external", async () => {
    expect(await data("todos")).toMatchObject([
      { group: "assignments", ref: "shop/api#1", external: false },
      { group: "assignments", ref: "other/lib#1", external: true },
      { group: "mentions", ref: "shop/api-web#1", author: "bo" },
    ]);
    expect(await column("target_title", "todos", { project: "Other/Lib" })).toEqual([libBug.title]);
  });

  test.each([
    ["issues", { author: "anna" }, "Did you mean @Ana?"],
    ["issues", { status: "Blocked" }, "In progress"],
    ["merge_requests", { path: "nowhere.ts" }, "touches"],
  ])("an empty list of %s %o says why", async (name, input, why) => {
    expect(await ask(name, input)).toMatchObject({
      data: [],
      meta: { warnings: [expect.stringContaining(why)] },
    });
  });

  test.each([
    ["issues", { project: "shop" }, { code: "AMBIGUOUS", candidates: ["shop/api", "shop/api-web"] }],
    ["issues", { project: "apj" }, { code: "NOT_FOUND", candidates: ["shop/api"] }],
    ["issues", { filter: "autor:bo" }, { code: "USAGE", message: expect.stringContaining('"author:"') }],
    ["issues", { filter: "state:merged" }, { code: "USAGE" }],
    ["issues", { since: "1d", until: "7d" }, { code: "USAGE" }],
    [
      "merge_requests",
      { path: "index.ts" },
      { code: "AMBIGUOUS", candidates: ["src/a/index.ts", "src/b/index.ts"] },
    ],
    ["issue", { ref: "1" }, { code: "AMBIGUOUS", candidates: ["shop/api#1", "shop/api-web#1"] }],
    ["issue", { ref: "api!1" }, { code: "USAGE" }],
    ["issue", { ref: "api#99" }, { code: "NOT_FOUND" }],
    ["issue", { ref: "https://elsewhere.test/shop/api/-/issues/1" }, { code: "NOT_FOUND" }],
  ])("%s %o is refused", async (name, input, error) =>
    expect(await failure(name, input)).toMatchObject(error),
  );
});

describe("details", () => {
  test("an issue, by its URL", async () => {
    const { web_url } = await data("issue", { ref: "issue:1", project: api.id });
    expect(await data("issue", { ref: `${web_url}#note_1`, project: "api-web" })).toMatchObject({
      description: login.description,
      closing_merge_requests: [{ ref: "shop/api!1", state: "merged" }],
    });
    expect((await data("issue", { ref: "3" })).linked_items).toMatchObject([
      { relation: "blocked_by", ref: "shop/api#2" },
      { relation: "related", ref: "shop/api-web#1" },
    ]);
  });

  test("a merge request", async () => {
    const found = await data("merge_request", { ref: "mr 1" });
    expect(found).toMatchObject({
      approvers: ["bo"],
      merged_by: "bo",
      user_note_count: 3,
      files: [{ path: "src/a/index.ts" }, { path: "src/login.ts" }],
      closes_issues: [{ ref: "shop/api#1" }],
    });
    const thread = found.discussions.find(({ path }) => path === "src/login.ts");
    expect(thread).toMatchObject({
      line_start: 3,
      line_end: 5,
      notes: [{ id: review.id }, { author: "Ana" }],
    });
  });
});

describe("references", () => {
  test("one row for each source, target and type", async () => {
    expect(await edges({})).toEqual([
      "shop/api!1 closes shop/api#1",
      "shop/api!4 mentioned shop/api#2",
      "shop/api#1 mentioned other/lib#1",
      "shop/api#2 blocks shop/api#3",
      "shop/api#3 related shop/api-web#1",
      "shop/api-web#1 mentioned shop/api#2",
    ]);
    expect(await column("methods", "references", { type: "blocks" })).toEqual([["api", "note_parse"]]);
  });

  test("depth walks both ways", async () => {
    expect(await edges({ ref: "!4" })).toHaveLength(1);
    expect(await edges({ ref: "!4", depth: 2 })).toHaveLength(3);
    expect(await edges({ ref: "!4", depth: 9 })).toHaveLength(4);
  });

  test.each([
    { ref: "Other/Lib#1" },
    { ref: "lib#1" },
    { ref: "issue:1", project: "other/lib" },
    { ref: `${mirror.gitlab.url}/other/lib/-/issues/1` },
  ])("%o is outside the mirror, and has the references to it", async (input) => {
    expect(await ask("references", input)).toMatchObject({
      data: [{ source: "shop/api#1", target: "other/lib#1", resolved: false }],
      meta: { warnings: [expect.stringMatching(/^other\/lib#1 is not in the mirror/)] },
    });
    expect(await edges({ ...input, depth: 2 })).toEqual([
      "shop/api!1 closes shop/api#1",
      "shop/api#1 mentioned other/lib#1",
    ]);
  });

  test.each(["other/lib#2", "other/lib!1", "https://elsewhere.test/other/lib/-/issues/1"])(
    "nothing refers to %s",
    async (ref) => expect(await failure("references", { ref })).toMatchObject({ code: "NOT_FOUND" }),
  );
});

describe("after further syncs", () => {
  test("a reference resolves once its project is mirrored", async () => {
    expect(await edges({ resolved: false })).toEqual(["shop/api#1 mentioned other/lib#1"]);
    await mirror.sync({ projects: ["other/lib"] });
    expect(await edges({ resolved: false })).toEqual([]);
  });

  test("a renamed project answers to its former path", async () => {
    next(() => world.renameProject(outside, "library"));
    await mirror.sync();
    expect(await edges({ ref: "OTHER/lib#1" })).toEqual(["shop/api#1 mentioned other/library#1"]);
  });

  test("a gone item leaves the lists with its notes", async () => {
    world.deleteItem(page);
    world.comment(docs, { body: "Still wanted" });
    world.openIssue(api, { title: "New" });
    world.clock.advance(8 * DAY);
    await mirror.sync();
    const input = { project: "api-web" };
    expect([await data("issues", input), await data("notes", input)]).toEqual([[], []]);
    expect(await data("projects", input)).toMatchObject([{ issue_count: 0 }]);
    for (const { total } of Object.values(await data("counts", input))) expect(total).toBe(0);
    expect(await failure("issue", { ref: "api-web#1" })).toMatchObject({ code: "NOT_FOUND" });
    expect(await column("id", "notes", { ...input, include_gone: true })).toEqual([aside.id]);
    expect((await data("issue", { ref: "api-web#1", include_gone: true })).gone_at).not.toBeNull();
  });

  test("a run lists the items that it found gone, changed and new", async () => {
    const [{ id }] = await data("runs");
    expect((await data("run", { id })).items).toMatchObject([
      { ref: "shop/api-web#1", change: "gone" },
      { ref: "shop/api#3", change: "changed" },
      { ref: "shop/api#4", change: "created" },
    ]);
    expect((await ask("run", { id, limit: 2 })).meta.warnings).toEqual([
      expect.stringContaining("cut after 2"),
    ]);
    expect(await iids("issues", { changed_in: id })).toEqual([3, 4]);
    expect(await iids("merge_requests", { changed_in: id })).toEqual([]);
  });

  test("an item that is gone, or is not mirrored, has the references that others tell of", async () => {
    const body = "See shop/api-web#1, shop/api#99, hop/api#1, one/tool#5 and two/tool#5";
    next(() => world.comment(docs, { body }));
    world.clock.advance(DAY);
    await mirror.sync();
    for (const [ref, target] of [
      ["api-web#1", "shop/api-web#1"],
      ["api#99", "shop/api#99"],
      [`${api.id}#99`, "shop/api#99"],
      ["hop/api#1", "hop/api#1"],
    ])
      expect(await edges({ ref, type: "mentioned" })).toEqual([`shop/api#3 mentioned ${target}`]);
    expect(await failure("references", { ref: "tool#5" })).toMatchObject({
      code: "AMBIGUOUS",
      candidates: ["one/tool#5", "two/tool#5"],
    });
  });

  test("a gone item's links name their other ends", async () => {
    next(() => world.close(docs));
    world.clock.advance(9 * DAY);
    await mirror.sync();
    world.deleteItem(slow);
    world.clock.advance(1.5 * DAY);
    await mirror.sync();
    const input = { ref: "shop/api#2", include_gone: true };
    const link = { relation: "blocks", ref: "shop/api#3" };
    expect((await data("issue", input)).linked_items).toMatchObject([link]);
    expect((await data("explain", input)).related[0]).toMatchObject(link);
  });
});
