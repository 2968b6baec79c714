// Every story and people query, under a limited token and in a snapshot.
import { afterAll, expect, test } from "vitest";
import { createStage, LONG, MINUTE } from "./story-stage.ts";

const stage = createStage();
const { world, app, lib, ana, ben, on } = stage;
const me = world.viewer;

/** An issue, its fix and their comments, all saying `word`. */
function story(project, word, { confidential = false, path = "src/shared.ts" } = {}) {
  const body = `@${me.username} topic ${word}. ${LONG}`;
  const issue = world.openIssue(project, { title: `topic ${word}`, assignees: [me], by: ana, confidential });
  world.comment(issue, { body, by: ben, thread: true });
  world.addLabels(issue, ["bug"], { by: ben });
  if (project !== app || confidential) world.link(issue, first.issue, { by: ana });
  if (confidential) return { issue };
  const input = {
    title: `fix ${word}`,
    description: `Closes #${issue.iid}`,
    files: [path],
    reviewers: [me],
    by: ana,
  };
  const fix = world.openMergeRequest(project, input);
  world.commentOnDiff(fix, { path, line: 3, body: `${word}: ${body}`, by: ben });
  return { issue, fix };
}

const first = on(3, () => story(app, "plain"));
on(2, () => {
  story(lib, "secret");
  story(app, "secret", { confidential: true });
  world.comment(first.issue, { body: `@${me.username} topic secret`, by: ben, internal: true, thread: true });
});
const mirror = await stage.mirror();
afterAll(() => mirror.close());

const QUESTIONS = [
  ["timeline", { q: "topic" }],
  ["timeline", { q: "acme/app#1", depth: 3, expand_mentions: true }],
  ["explain", { ref: "acme/app#1" }],
  ["file_history", { path: "shared.ts", discussions: true }],
  ["trace", { path: "shared.ts:3" }],
  ["who", { target: "src", detail: true }],
  ["who", { target: "src", detail: true, as_of: "1d" }],
  ["who", { target: "src", overlap: true }],
  ["who", { target: "@me" }],
  ["who", { target: "@ben", reviews: true }],
  ["who", { active: true }],
  ["me", { after: 0 }],
];

test.each(QUESTIONS)("%s %j gives a limited token only what it may see", async (name, input) => {
  const text = async (more) => JSON.stringify((await mirror.ask(name, input, more)).data);
  expect(await text()).toContain("secret");
  const limited = await text({ access: { admin: false, projects: ["acme/app"] } });
  expect(limited).toContain("plain");
  expect(limited).not.toMatch(/secret|acme\/lib|acme\/app#2/);
});

test("a snapshot answers as the mirror did", async () => {
  const answers = async (more) => {
    const all = [];
    for (const [name, input] of QUESTIONS) all.push((await mirror.ask(name, { ...input, ...more })).data);
    return all.map((data) => JSON.stringify(data).match(/plain|secret|later/g));
  };
  const before = await answers();
  const { position } = await mirror.log.head();
  world.clock.advance(10 * MINUTE);
  story(app, "later");
  await mirror.sync();
  await mirror.engine.createSnapshot({ name: "before", at: `position:${position}` });
  expect(await answers({ snapshot: "before" })).toEqual(before);
});
