import { expect, test } from "vitest";
import { truth } from "../../sandbox/index.ts";
import { smallWorld } from "./setup.ts";

const bodies = (item) => item.discussions.flatMap(({ notes }) => notes.map((note) => note.body));

test("a touch is dropped up to 60 s after the last update, and kept after that", () => {
  const { world, issue } = smallWorld();
  const opened = issue.updatedAt;
  world.clock.advance(60_000);
  world.comment(issue, { body: "early" });
  expect(issue.updatedAt).toBe(opened);
  world.clock.advance(1);
  world.comment(issue, { body: "late" });
  expect(issue.updatedAt).toBe(opened + 60_001_000);
  world.clock.advance(5);
  world.edit(issue, { title: "Always bumps" });
  expect(issue.updatedAt).toBe(world.clock.micros());
});

test("deletions, resolutions, mentions and renames leave updated_at alone", () => {
  const { world, project, ada, issue, mr } = smallWorld();
  const thread = world.comment(issue, { body: "a thread", thread: true });
  const doomed = world.comment(issue, { body: "doomed" });
  world.addLabels(issue, ["bug"]);
  const before = issue.updatedAt;
  world.clock.advance(3_600_000);
  world.deleteNote(doomed);
  world.resolve(thread);
  world.comment(mr, { body: "See #1, and #1 again" });
  world.comment(mr, { body: "Still #1" });
  world.renameLabel(project.labels[0], "defect");
  world.deleteUser(ada);
  expect(issue.updatedAt).toBe(before);
  expect(thread.updatedAt).toBe(world.clock.micros());
  expect(bodies(issue)).toEqual(["a thread", "mentioned in merge request !1"]);
  expect(truth(world).items[0]).toMatchObject({ author: "ghost", labels: ["defect"] });
});

test("merging closes the issues named by a closing phrase, towards the default branch only", () => {
  const { world, project, issue } = smallWorld();
  const far = world.openIssue(world.addProject({ path: "acme/web" }), { title: "Far" });
  const mentioned = world.openIssue(project, { title: "Only mentioned" });
  const description = "Fixes #1 and web#1. FIXES #2";
  const backport = world.openMergeRequest(project, {
    title: "Backport",
    description,
    targetBranch: "stable",
  });
  const mr = world.openMergeRequest(project, { title: "Repair", description });
  world.merge(mr);
  expect(backport.closes).toEqual([]);
  expect([issue.state, far.state, mentioned.state]).toEqual(["closed", "closed", "opened"]);
  expect(far.events[0].source).toBe(mr);
  expect(bodies(far)).toContain("mentioned in merge request api!3");
  expect(() => world.merge(mr)).toThrow("Cannot merge acme/api!3: it is merged");
});

test("a move copies notes under new ids and closes the original", () => {
  const { world, issue } = smallWorld();
  const note = world.comment(issue, { body: "hello" });
  world.clock.advance(1000);
  const copy = world.moveIssue(issue, world.addProject({ path: "other/web" }));
  expect([issue.state, copy.createdAt, copy.updatedAt]).toEqual(["closed", issue.createdAt, issue.createdAt]);
  expect(bodies(issue)).toEqual(["hello", "moved to other/web#1"]);
  expect(bodies(copy)).toEqual(["hello", "moved from acme/api#1"]);
  expect(copy.discussions[0].notes[0].id).not.toBe(note.id);
});

test("system notes use today's wording", () => {
  const { world, project, ada, issue, mr } = smallWorld();
  world.assign(issue, [ada]);
  world.assign(issue, [world.viewer]);
  world.link(world.openIssue(project, { title: "Blocker" }), issue, { type: "blocks" });
  world.setStatus(issue, "Done");
  world.edit(mr, { title: "Draft: Repair login" });
  world.resolve(world.commentOnDiff(mr, { body: "why?", path: "README.md", line: 3 }));
  expect(bodies(issue)).toEqual([
    "assigned to @ada",
    "assigned to @viewer and unassigned @ada",
    "marked this issue as blocked by #2",
    "set status to **Done**",
  ]);
  expect(issue.state).toBe("closed");
  expect(bodies(mr)).toEqual(["marked this merge request as **draft**", "why?", "resolved all threads"]);
});

test("a todo outlives someone else's close, and ends when its owner acts", () => {
  const { world, ada, issue } = smallWorld();
  world.comment(issue, { body: "@viewer please look", by: ada });
  world.comment(issue, { body: "cc @viewer, not `@ada`", by: ada });
  world.close(issue, { by: ada });
  expect(truth(world).todos.map((todo) => todo.action)).toEqual(["directly_addressed", "mentioned"]);
  world.comment(issue, { body: "done" });
  expect(truth(world).todos).toEqual([]);
});

test("a guest sees no confidential issue, no note about one and no internal note", () => {
  const { world, project, ada, issue } = smallWorld();
  world.openIssue(project, { title: "Secret", description: "See #1", confidential: true, by: ada });
  world.comment(issue, { body: "internal", internal: true, by: ada });
  world.setRole(project, "guest");
  expect([truth(world).items.length, truth(world).notes.length]).toEqual([2, 0]);
  expect([truth(world, "ada").items.length, truth(world, "ada").notes.length]).toEqual([3, 2]);
});
