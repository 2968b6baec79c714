import { describe, expect, test } from "vitest";
import { findClosingReferences, findReferences } from "../../gitlab/references/index.ts";
import { createDemo } from "../../sandbox/demo/index.ts";

const now = new Date("2026-06-17T14:30:00Z");
const DAY = 86_400_000;

const refOf = (item) => `${item.project.path}${item.type === "issue" ? "#" : "!"}${item.iid}`;
const notesOf = (item) => item.discussions.flatMap((discussion) => discussion.notes);
const commentsOf = (item) => notesOf(item).filter((note) => note.action === null);
const itemsOf = (world) =>
  [...world.projects.values()]
    .flatMap((project) => [...project.issues.byIid.values(), ...project.mergeRequests.byIid.values()])
    .filter((item) => !item.deleted);

/** Plays the whole story, noting what a sync would find after each chapter. */
function played(at = now) {
  const demo = createDemo({ now: at });
  const { world } = demo;
  const after = demo.chapters.map((chapter) => {
    chapter.play();
    const items = itemsOf(world);
    return {
      time: world.clock.now().getTime(),
      descriptions: new Map(items.map((item) => [item, item.description])),
      comments: new Map(items.flatMap(commentsOf).map((note) => [note, note.body])),
      names: [
        ...[...world.users.values()].map((user) => user.username),
        ...[...world.projects.values()].map((project) => project.path),
        ...world.groups.get(demo.group).labels.map((label) => label.name),
      ],
    };
  });
  const items = itemsOf(world);
  return { ...demo, after, items, find: (ref) => items.find((item) => refOf(item) === ref) };
}

const gone = (before, after) => [...before.keys()].filter((key) => !after.has(key));
const edited = (before, after) =>
  [...before.keys()].filter((key) => after.has(key) && after.get(key) !== before.get(key));

describe("the demo", () => {
  const { world, viewer, examples, after, items, find } = played();
  const issues = items.filter((item) => item.type === "issue");
  const mrs = items.filter((item) => item.type === "merge_request");
  const comments = items.flatMap(commentsOf);

  test("is a small team's five months of work", () => {
    expect([issues.length, mrs.length]).toEqual([35, 25]);
    expect(comments.length).toBeGreaterThan(180);
    expect(Math.min(...items.map((item) => item.createdAt / 1000))).toBeLessThan(now - 140 * DAY);
    expect(new Set(mrs.map((mr) => mr.state))).toEqual(new Set(["opened", "merged", "closed"]));
    expect(new Set(issues.map((issue) => issue.status)).size).toBe(5);
    for (const trait of ["confidential", "movedTo", "duplicateOf"]) {
      expect(
        issues.filter((issue) => issue[trait]),
        trait,
      ).toHaveLength(1);
    }
    expect(comments.some((note) => note.internal)).toBe(true);
  });

  test.each(["2026-06-17T00:00:00Z", "2027-01-01T23:59:59Z"])("tells the same story at %s", (time) => {
    const other = played(new Date(time));
    expect(other.examples).toEqual(examples);
    expect(other.after.map((sync) => sync.comments.size)).toEqual(after.map((sync) => sync.comments.size));
    expect(other.after[3].time).toBe(Date.parse(time) - 5 * 60_000);
  });

  test("edits in chapter 2, and deletes and renames only in chapter 3, after a week's silence", () => {
    const changes = after.slice(1).map((sync, index) => {
      const before = after[index];
      expect(sync.comments.size).toBeGreaterThan(before.comments.size);
      return {
        edits:
          edited(before.descriptions, sync.descriptions).length +
          edited(before.comments, sync.comments).length,
        deletedItems: gone(before.descriptions, sync.descriptions).length,
        deletedComments: gone(before.comments, sync.comments).length,
        renamed: before.names.filter((name) => !sync.names.includes(name)),
      };
    });
    const none = { edits: 0, deletedItems: 0, deletedComments: 0, renamed: [] };
    expect(changes).toEqual([
      { ...none, edits: 2 },
      // One of the two comments goes with its issue.
      { ...none, deletedItems: 1, deletedComments: 2, renamed: ["jweber", "acme/web", "perf"] },
      none,
    ]);
    const thirdChapter = gone(after[2].comments, after[1].comments).map((note) => note.createdAt / 1000);
    expect(Math.min(...thirdChapter) - after[1].time).toBeGreaterThan(7 * DAY);
  });

  test("every reference in its prose leads to an item, and every closing phrase takes effect", () => {
    for (const item of items) {
      const place = { projectPath: item.project.path, baseUrls: [] };
      const target = (ref) =>
        world.routes
          .get(ref.projectPath)
          [ref.type === "issue" ? "issues" : "mergeRequests"].byIid.get(ref.iid);
      const text = [item.description, ...commentsOf(item).map((note) => note.body)].join("\n\n");
      expect(text).not.toContain("{{");
      for (const ref of findReferences(text, place)) expect(target(ref), text).toBeDefined();
      if (item.type === "issue") continue;
      expect(item.closes.map(refOf)).toEqual(
        findClosingReferences(item.description, place).map(target).map(refOf),
      );
      if (item.state === "merged")
        expect(item.closes.filter((issue) => issue.state !== "closed")).toEqual([]);
    }
  });

  test("its examples are what they claim to be", () => {
    const issue = find(examples.editedIssue);
    expect(edited(after[0].descriptions, after[3].descriptions).map(refOf)).toEqual([examples.editedIssue]);
    expect(gone(after[0].comments, after[3].comments).some((note) => note.discussion.item === issue)).toBe(
      true,
    );
    const reviewed = find(examples.reviewedMergeRequest);
    expect(reviewed.discussions.filter((discussion) => discussion.kind === "diff")).toHaveLength(4);
    expect(reviewed.approvals).toHaveLength(2);
    expect(
      mrs
        .flatMap((mr) => mr.files)
        .filter((file) => file.oldPath)
        .at(-1).path,
    ).toBe(examples.path);
    for (const word of examples.search.split(" ")) expect(issues[0].title).toContain(word);
    expect(commentsOf(find(examples.driftingIssue)).at(-2).body).toContain("lunch");
    expect(comments.find((note) => note.id === examples.passwordNoteId).body).toContain(
      "not-a-real-Passw0rd",
    );
  });

  test("leaves the viewer things to do", () => {
    const todos = [...world.todos].filter(
      (todo) => todo.user.username === viewer && todo.state === "pending",
    );
    expect(todos.map((todo) => todo.action)).toEqual(
      expect.arrayContaining(["assigned", "review_requested", "mentioned"]),
    );
    expect(todos.some((todo) => !todo.target.project.path.startsWith("acme/"))).toBe(true);
    expect(todos.length).toBeLessThan(15);
  });
});
