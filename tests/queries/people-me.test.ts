import { readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { hooks } from "../../cli/query/extras/last-check.ts";
import { askChecked, createStage, MINUTE } from "./story-stage.ts";

const stage = createStage();
const { world, app, lib, ana, ben, on } = stage;
const me = world.viewer;
const AT_ME = `@${me.username}`;
const ask = async (input) => (await askChecked(mirror, "me", input)).data;
const states = (rows) => rows.map(({ title, attention }) => [title, attention]);
const say = (item, by, body = "Some words.") => world.comment(item, { body, by });

const issue = (title, input = {}) => world.openIssue(app, { title, by: ana, assignees: [me], ...input });
const mr = (title, input = {}) => world.openMergeRequest(app, { title, ...input });
on(60, () => say(issue("theirs, long ago"), ben));
on(31, () => say(issue("mine, 31 days ago"), me));
const waiting = on(40, () => issue("mine, 29 days ago"));
on(35, () => say(waiting, ben));
on(29, () => say(waiting, me));
const mine = on(50, () => issue("untouched"));
on(45, () => world.assign(mine, [me, ben], { by: ben }));
const inLib = on(51, () => world.openIssue(lib, { title: "in lib", by: ana, assignees: [me] }));
on(50, () => world.close(issue("closed")));
on(50, () => say(mr("Draft: alone"), ben));
on(50, () => say(mr("Draft: with a reviewer", { reviewers: [ben] }), ben));
const merged = on(50, () => mr("merged"));
on(3, () => world.merge(merged, { by: ben }));
const review = on(50, () => mr("to review", { by: ana, reviewers: [me] }));
on(2, () => say(review, ana, `${AT_ME} it is in my reviews already`));

const foreign = (title, input = {}) => issue(title, { assignees: [], ...input });
const others = on(50, () => foreign("someone else's"));
on(6.9, () => say(foreign("mentioned"), ben, `First line.\n\nAsk ${AT_ME.toUpperCase()}.`));
on(7.1, () => say(foreign("too long ago"), ben, AT_ME));
on(1, () => foreign("in the description", { description: `cc ${AT_ME}` }));
on(1, () => say(foreign("look-alikes"), ben, `${AT_ME}-bot, x${AT_ME}.com, \`${AT_ME}\`, ${AT_ME}s`));
on(1, () => say(foreign("by myself"), me, AT_ME));
const mirror = await stage.mirror();

afterAll(() => mirror.close());

test("each item has the first attention state that fits, from comments only", async () => {
  const data = await ask({});
  expect(states(data.issues)).toEqual([
    ["theirs, long ago", "needs_attention"],
    ["untouched", "not_started"],
    ["in lib", "not_started"],
    ["mine, 29 days ago", "awaiting_response"],
    ["mine, 31 days ago", "stale"],
  ]);
  expect(states(data.merge_requests)).toEqual([
    ["Draft: with a reviewer", "needs_attention"],
    ["Draft: alone", "not_ready"],
  ]);
  expect(states(data.reviews)).toEqual([["to review", "needs_attention"]]);
});

test("mentions are other items that name exactly me, in the last 7 days", async () => {
  expect((await ask({ mentions: true })).mentions).toMatchObject([
    { title: "in the description", mentioned_by: "ana", note_id: null, attention: "not_started" },
    { title: "mentioned", mentioned_by: "ben", excerpt: `Ask ${AT_ME.toUpperCase()}.` },
  ]);
});

test("activity is 30 days on my items, open or not, the newest first", async () => {
  const told = async (input) =>
    (await ask({ activity: true, ...input })).activity.map(({ title, type, actor }) => [title, type, actor]);
  const expected = [
    ["to review", "comment", "ana"],
    ["merged", "merged", "ben"],
    ["mine, 29 days ago", "comment", me.username],
  ];
  expect(await told()).toEqual(expected);
  expect(await told({ limit: 1 })).toEqual(expected.slice(0, 1));
  expect(await told({ since: "46d", until: "44d" })).toEqual([["untouched", "assignees", "ben"]]);
});

test("flags choose sections, a project narrows them, and todos are the token owner's alone", async () => {
  expect(Object.keys(await ask({ mrs: true, todos: true }))).toEqual([
    "user",
    "project_id",
    "merge_requests",
    "todos",
  ]);
  expect(states((await ask({ project: "lib" })).issues)).toEqual([["in lib", "not_started"]]);
  expect((await ask({ todos: true, limit: 100 })).todos).toEqual(
    (await mirror.ask("todos", { limit: 100 })).data,
  );
  const { data, meta } = await askChecked(mirror, "me", { user: "BEN" });
  expect(data).toMatchObject({ user: "ben", todos: [], issues: [{ title: "untouched" }] });
  expect(meta.warnings.join()).toMatch(/todos/);
  await expect(ask({ user: "nobody" })).rejects.toMatchObject({ code: "NOT_FOUND" });
  expect((await ask({ until: "0001-01-01", after: Number.MAX_SAFE_INTEGER })).activity).toEqual([]);
});

describe("since last check", () => {
  const check = async (input) => (await ask({ since_last_check: true, ...input })).since_last_check;
  const told = ({ events }) => events.map(({ type, title, actor }) => `${type} ${title} ${actor}`).sort();

  async function later(act) {
    world.clock.advance(10 * MINUTE);
    const result = act();
    world.clock.advance(10 * MINUTE);
    await mirror.sync({ full: true });
    return result;
  }

  test("it lists others' comments on my items, mentions, assignments and review requests, once", async () => {
    const first = await check();
    expect(first).toMatchObject({ after: null, events: [] });
    const [thread, plain] = await later(() => {
      say(mine, me);
      say(others, ben, `${AT_ME}-bot`);
      say(others, ana, `${AT_ME}?`);
      world.openIssue(app, { title: "new", by: ben, assignees: [me] });
      world.openIssue(app, { title: "my own", assignees: [me] });
      world.openMergeRequest(app, { title: "new review", by: ben, reviewers: [me] });
      return [world.comment(mine, { body: "A thread.", by: ben, thread: true }), say(others, ben)];
    });
    const second = await check({ after: first.next_after });
    expect(told(second)).toEqual([
      "assignment new ben",
      "comment untouched ben",
      "mention someone else's ana",
      "review_request new review ben",
    ]);

    await later(() => {
      world.resolve(thread);
      world.editNote(thread, "A thread, reworded.");
      world.editNote(plain, `Now for ${AT_ME}.`);
      world.assign(others, [me], { by: ana });
    });
    const third = await check({ after: second.next_after });
    expect(told(third)).toEqual(["assignment someone else's ana", "mention someone else's ben"]);
    expect(await check({ after: third.next_after })).toMatchObject({
      events: [],
      next_after: third.next_after,
    });
  });

  test("a comment that was synced late is not missed", async () => {
    const { next_after: after } = await check();
    const comments = [{ body: "From long ago.", by: ben }];
    await later(() =>
      world.importIssue(app, { title: "imported", createdAt: "2020-01-01T00:00:00Z", comments }),
    );
    expect(told(await check({ after }))).toEqual(["comment imported ben"]);
  });

  test("a long list is cut at a position, and the next check has the rest", async () => {
    const { next_after: after } = await check();
    await later(() => Array.from({ length: 105 }, () => say(mine, ben)));
    await later(() => say(mine, ana));
    const first = await check({ after });
    const second = await check({ after: first.next_after });
    expect(first.has_more).toBe(true);
    expect(second.has_more).toBe(false);
    const ids = [...first.events, ...second.events].map(({ note_id }) => note_id);
    expect([ids.length, new Set(ids).size]).toEqual([106, 106]);
  });

  /** One run of the command's hooks around the query. */
  async function command(input = {}, { options = {}, isPrinted = true } = {}) {
    const invocation = {
      options: { ...input, ...options },
      settings: mirror.settings,
      terminal: { warn() {} },
    };
    const run = {
      input: { ...input },
      invocation,
      ask: (more) => mirror.ask("me", { ...run.input, ...more }),
    };
    await hooks.before(run);
    const answer = await run.ask();
    if (isPrinted) await hooks.after(answer, run);
    return answer.data.since_last_check && told(answer.data.since_last_check);
  }

  test("the command's cursor moves only past what was printed", async () => {
    const [inApp, onLib] = ["comment untouched ben", "comment in lib ben"];
    expect(await command({ project: "lib" })).toEqual([]);
    await later(() => [say(mine, ben), say(inLib, ben)]);
    expect(await command({}, { isPrinted: false })).toEqual([onLib, inApp]);
    await command({ issues: true });
    await command({}, { options: { fields: "issues" } });
    await command({ after: 0 });
    await command({ user: "ben" });
    expect(await command({ project: "lib" })).toEqual([onLib]);
    expect(await command({ project: "acme/lib" })).toEqual([]);
    expect(await command()).toContain(inApp);
    expect(await command()).toEqual([]);

    await later(() => say(mine, ben));
    expect(await command({}, { options: { resetCursor: true } })).toEqual([]);
    expect(await command()).toEqual([]);
  });

  test("the cursor's file is private, and a damaged one starts afresh", async () => {
    const { state } = mirror.settings.home;
    const file = join(
      state,
      readdirSync(state).find((name) => name.startsWith("last-check")),
    );
    expect(statSync(file).mode & 0o077).toBe(0);
    writeFileSync(file, "{");
    expect(await command()).toEqual([]);
  });
});
