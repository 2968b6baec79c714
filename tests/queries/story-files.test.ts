import { afterAll, expect, test } from "vitest";
import { askChecked, createStage, daysAgo } from "./story-stage.ts";

const stage = createStage();
const { world, app, lib, ben, on } = stage;
const ask = async (name, input) => (await askChecked(mirror, name, input)).data;
const titles = (rows) => rows.map(({ title }) => title);
const bodies = (threads) => threads.map(({ notes }) => notes[0].body);

const [OLD, NEW] = ["src/signin.ts", "src/auth/login.ts"];

const open = (title, files, input = {}) => world.openMergeRequest(app, { title, files, ...input });
const remark = (mr, path, line, input = {}) =>
  world.commentOnDiff(mr, { path, line, body: `line ${line}`, by: ben, ...input });
on(60, () => {
  for (const title of ["background", "settled", "fixed"]) {
    const issue = world.openIssue(app, { title });
    if (title === "settled") world.close(issue);
  }
});
const add = on(50, () =>
  open("add", [{ path: OLD, change: "added" }, "src/other.ts"], {
    description: "See #1 and #2. Closes #3",
  }),
);
on(49, () => [remark(add, OLD, 5), remark(add, OLD, 90), remark(add, "src/other.ts", 40)]);
on(48, () => remark(add, OLD, 44, { startLine: 38 }));
on(47, () => world.comment(add, { body: "not on a diff" }));
on(45, () => world.merge(add));
on(30, () => world.merge(open("rename", [{ path: NEW, oldPath: OLD }])));
const dropped = on(21, () => open("dropped", [NEW]));
on(20, () => [remark(dropped, NEW, 51), world.close(dropped)]);
on(15, () => remark(open("passing by", ["README.md"]), NEW, 200));
on(10, () => open("pending", [{ path: NEW, change: "deleted" }]));
on(2, () => world.comment(add, { body: "a late word does not make it newer" }));
on(1, () => world.openMergeRequest(lib, { title: "namesake", files: ["lib/login.ts"] }));
for (const part of [1, 2]) {
  on(0, () =>
    open(
      `vendor ${part}`,
      Array.from({ length: 2501 }, (_, at) => `vendor/${part}/${at}.js`),
    ),
  );
}
const mirror = await stage.mirror({ settings: { skip: ["state_events"] } });

afterAll(() => mirror.close());

test.each([NEW, OLD, "auth/login.ts", " .//src\\signin.ts "])(
  "the history of %j spans both names",
  async (path) => {
    const data = await ask("file_history", { path });
    expect(data.paths).toEqual([OLD, NEW]);
    expect(data.merge_requests.map(({ title, change }) => [title, change])).toEqual([
      ["pending", "deleted"],
      ["dropped", "modified"],
      ["rename", "renamed"],
      ["add", "added"],
    ]);
  },
);

test("a history can be narrowed, and comes in pages", async () => {
  const history = async (input) =>
    titles((await ask("file_history", { path: NEW, ...input })).merge_requests);
  expect(await history({ merged: true })).toEqual(["rename", "add"]);
  expect(await history({ follow_renames: false })).toEqual(["pending", "dropped", "rename"]);
  expect(await history({ since: "35d", until: "15d" })).toEqual(["dropped", "rename"]);
  expect(await history({ project: "lib" })).toEqual([]);
  const { meta } = await mirror.ask("file_history", { path: NEW, limit: 3 });
  expect(await history({ cursor: meta.next_cursor })).toEqual(["add"]);
});

test("a history adds the threads on that file only when asked", async () => {
  const oldest = async (input) => (await ask("file_history", { path: NEW, ...input })).merge_requests.at(-1);
  expect((await oldest()).discussions).toBeUndefined();
  expect(bodies((await oldest({ discussions: true })).discussions)).toEqual(["line 5", "line 90", "line 44"]);
});

test("a folder's history lists each merge request once, with its files", async () => {
  const { path, merge_requests } = await ask("file_history", { path: "src" });
  expect(path).toBe("src/");
  expect(merge_requests.at(-1)).toMatchObject({
    change: "modified",
    file_count: 2,
    files: [{ path: "src/other.ts" }, { path: OLD, change: "added" }],
  });
});

test("a trace has the issues that a merge request closes first, then closed ones, as list rows", async () => {
  const { paths, chains } = await ask("trace", { path: NEW });
  expect(paths).toEqual([OLD, NEW]);
  expect(chains.map((chain) => chain.merge_request.title)).toEqual([
    "pending",
    "passing by",
    "dropped",
    "rename",
    "add",
  ]);
  const { merge_request, issues } = chains.at(-1);
  expect(issues.map(({ title, relation }) => [title, relation])).toEqual([
    ["fixed", "closes"],
    ["settled", "mentioned"],
    ["background", "mentioned"],
  ]);
  expect((await mirror.ask("merge_requests", {})).data).toContainEqual(merge_request);
  expect(issues[0]).toMatchObject(
    (await mirror.ask("issues", {})).data.find(({ title }) => title === "fixed"),
  );
});

test.each([":41", "#L41", ":41:7"])("a line (%s) puts the threads near it first", async (suffix) => {
  const { line, chains } = await ask("trace", { path: NEW + suffix });
  expect(line).toBe(41);
  expect(chains.map((chain) => chain.merge_request.title)).toEqual([
    "add",
    "dropped",
    "pending",
    "passing by",
    "rename",
  ]);
  expect(bodies(chains[0].discussions)).toEqual(["line 44", "line 5", "line 90"]);
});

test("an unknown path is empty and says why, and an ambiguous one lists its candidates", async () => {
  const { data, meta } = await askChecked(mirror, "trace", { path: `50%_'.ts:${"9".repeat(30)}` });
  expect(data.chains).toEqual([]);
  expect(meta.warnings.join()).toMatch(/No merge request/);
  expect((await ask("trace", { path: `${NEW}:${"9".repeat(30)}` })).chains).toHaveLength(5);
  await expect(ask("file_history", { path: "login.ts" })).rejects.toMatchObject({
    code: "AMBIGUOUS",
    details: { candidates: ["lib/login.ts", NEW] },
  });
});

test("a folder with thousands of changes gives the same answers", async () => {
  expect((await ask("who", { target: "vendor" })).experts).toMatchObject([{ authored: 2, score: 2 * 25 }]);
  const [newest] = (await ask("file_history", { path: "vendor" })).merge_requests;
  expect([newest.file_count, newest.files.length]).toEqual([2501, 20]);
});

test("without state events, a merge or a close comes from the item, and a warning says what is missing", async () => {
  const lastEvent = async ({ iid }) => {
    const { data, meta } = await mirror.ask("explain", { ref: `acme/app!${iid}` });
    expect(meta.warnings.join()).toMatch(/state events/);
    return data.events.at(-1);
  };
  expect(await lastEvent(add)).toMatchObject({ type: "merged", created_at: daysAgo(45) });
  expect(await lastEvent(dropped)).toMatchObject({ type: "closed", created_at: daysAgo(20) });
});
