import { existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readSystemNote } from "../../gitlab/references/index.ts";

const place = { projectPath: "acme/api", baseUrls: ["https://git.example.com"] };
const issue = (iid, projectPath = "acme/api") => ({ projectPath, type: "issue", iid });
const mr = (iid, projectPath = "acme/api") => ({ projectPath, type: "merge_request", iid });
const lists = (action, added, removed) => ({ action, added, removed });
const closed = { action: "state", state: "closed" };

test.each([
  ["mentioned in issue #1", { action: "mentioned_in", ref: issue(1) }],
  ["Mentioned in merge request web!2", { action: "mentioned_in", ref: mr(2, "acme/web") }],
  ["MENTIONED IN TASK /a/b#3\n", { action: "mentioned_in", ref: issue(3, "a/b") }],
  ["marked this issue as related to #1", { action: "related", refs: [issue(1)] }],
  ["marked this task as blocking #1 and a/b#2", { action: "blocks", refs: [issue(1), issue(2, "a/b")] }],
  ["marked this incident as blocked by #1, &2, and #3", { action: "blocked_by", refs: [issue(1), issue(3)] }],
  ["removed the relation with web#4", { action: "unrelated", ref: issue(4, "acme/web") }],
  ["marked this issue as a duplicate of #5", { action: "duplicate_of", ref: issue(5) }],
  ["marked #6 as a duplicate of this issue", { action: "duplicated_by", ref: issue(6) }],
  ["Moved to a/b#7", { action: "moved_to", ref: issue(7, "a/b") }],
  ["moved from web#8", { action: "moved_from", ref: issue(8, "acme/web") }],
  ["closed", closed],
  ["Status changed to closed", closed],
  ["closed with merge request !1", { ...closed, by: mr(1) }],
  ["closed via merge request web!1", { ...closed, by: mr(1, "acme/web") }],
  ["closed via commit 0a1b2c3d", { ...closed, commit: "0a1b2c3d" }],
  ["Status changed to closed by commit a/b@0a1b2c3d", { ...closed, commit: "0a1b2c3d" }],
  ["Status changed to reopened", { action: "state", state: "reopened" }],
  ["merged manually", { action: "state", state: "merged" }],
  ["added ~1 ~2 labels and removed ~3 label", lists("labels", ["1", "2"], ["3"])],
  ["Added ~4 label", lists("labels", ["4"], [])],
  ['added ~"to be removed" ~p::1 labels', lists("labels", ["to be removed", "p::1"], [])],
  ["removed a/b~5 + 1 deleted label", lists("labels", [], ["5"])],
  ['changed milestone to %"Q3 100%"', { action: "milestone", title: "Q3 100%" }],
  ["changed milestone to acme%3", { action: "milestone", title: "3" }],
  ["Milestone changed to 8.1", { action: "milestone", title: "8.1" }],
  ["removed milestone %3", { action: "milestone", title: null }],
  ["assigned to @a, @B.c, and @d and unassigned @e", lists("assignees", ["a", "B.c", "d"], ["e"])],
  ["unassigned @a and @b", lists("assignees", [], ["a", "b"])],
  ["Reassigned to @unassigned", lists("assignees", ["unassigned"], [])],
  ["removed assignee", lists("assignees", [], [])],
  ["requested review from @a and removed review request for @b", lists("reviewers", ["a"], ["b"])],
  ["requested review from @a and removed approval", lists("reviewers", ["a"], [])],
  ["removed review request for @a", lists("reviewers", [], ["a"])],
  ["approved this merge request", { action: "approved" }],
  [
    '<p>changed title from <code class="idiff">a <span class="idiff left deletion">&lt;x&gt;</span></code> to <code class="idiff">a <span class="idiff addition">#1</span></code></p>',
    { action: "title", from: "a <x>", to: "a #1" },
  ],
  [
    "changed title from **Don&#39;t {-x-}** to **Do {+y+}**",
    { action: "title", from: "Don't x", to: "Do y" },
  ],
  ["Title changed from **İ to b** to **c**", { action: "title", from: "İ to b", to: "c" }],
])("reads %j", (body, expected) => {
  expect(readSystemNote(body, place)).toStrictEqual(expected);
});

test.each([
  "",
  "mentioned in commit web@0a1b2c3d",
  "mentioned in epic &1",
  "mentioned in epic other#1",
  "mentioned in issue #0",
  "marked this issue as related to &1",
  "cloned to web#1",
  "added #2 as child task",
  "removed parent issue #2",
  "reset approvals from @a by pushing to the branch",
  "requested changes",
  "unapproved this merge request",
  "added 1 commit\n\n<ul><li>0a1b2c3d - closes #1</li></ul>",
  "marked this merge request as **draft**",
  "changed title from **a**",
  "changed the description",
  "resolved all threads",
  "created merge request !1 to address this issue",
  "set status to **Done**",
  "closed the door",
])("%j is other", (body) => {
  expect(readSystemNote(body, place)).toEqual({ action: "other" });
});

const recordings = new URL("../../../shared/gitlab/projects/", import.meta.url);

describe.skipIf(!existsSync(recordings))("recorded projects (skipped where they are absent)", () => {
  test("every system note is understood, or is of a kind that has no action", () => {
    const noAction =
      /^(mentioned in commit|changed the description|resolved all|(un)?marked as a \*\*Work|restored source|[Aa]dded \d+ (new )?commit|unapproved)/;
    const bodies = readdirSync(recordings).flatMap((file) =>
      Object.values(JSON.parse(readFileSync(new URL(file, recordings), "utf8")).children)
        .flat()
        .flatMap((child) => child.notes ?? [])
        .filter((note) => note.system)
        .map((note) => note.body),
    );
    expect(bodies.length).toBeGreaterThan(200);
    expect(bodies.filter((body) => readSystemNote(body, place).action === "other")).toEqual(
      bodies.filter((body) => noAction.test(body)),
    );
  });
});
