import fc from "fast-check";
import { expect, test } from "vitest";
import { readReply } from "../../gitlab/read-reply.ts";
import {
  findClosingReferences,
  findMentions,
  findReferences,
  readSystemNote,
} from "../../gitlab/references/index.ts";
import { readHint } from "../../gitlab/webhook.ts";
import { createWorld } from "../../sandbox/index.ts";
import { readAll } from "../log/events.ts";
import { createWriterOnly } from "../support/mirror.ts";
import { damaged, fuzz, isStorable, textOf } from "./setup.ts";

const GITLAB = "https://gitlab.example/git";
const place = { projectPath: "acme/api", baseUrls: [GITLAB] };
const MARKDOWN = [
  ...[
    "#",
    "!",
    "@",
    "1",
    "0",
    "42",
    "web",
    "a/b",
    "/",
    ".",
    "-",
    " ",
    "GL-",
    "[issue:",
    "]",
    "Closes ",
    ", ",
    "and ",
  ],
  ...[
    `${GITLAB}/a/b/-/issues/`,
    "[x](",
    ")",
    "`",
    "<a href=",
    "<pre>",
    "<!--",
    ">",
    '"',
    "&#35;",
    "&#0;",
    "&#xd800;",
  ],
];

function expectSound({ projectPath, type, iid }) {
  expect(projectPath).toMatch(/^[\w.-]+(\/[\w.-]+)+$/);
  expect(["issue", "merge_request"]).toContain(type);
  expect(Number.isInteger(iid) && iid >= 1 && iid < 2 ** 31).toBe(true);
}

test("any text gives only references and mentions that GitLab could have", () => {
  fuzz(
    fc.property(textOf(MARKDOWN, 20), (text) => {
      for (const ref of [...findReferences(text, place), ...findClosingReferences(text, place)])
        expectSound(ref);
      for (const name of findMentions(text)) expect(name).toMatch(/^[a-z\d_./-]+$/);
    }),
  );
});

const SYSTEM_NOTES = [
  "mentioned in merge request web!7",
  "marked this issue as blocking #2 and a/b#3",
  "marked #4 as a duplicate of this issue",
  "moved to a/b#1",
  "closed via commit a/b@0123abc",
  'added ~1 ~"a b" labels and removed ~c label',
  "assigned to @ana and unassigned @bo",
  'changed milestone to %"v 1"',
  "changed title from **a{-b-}** to **a{+c+}**",
  '<p>changed title from <code class="idiff">a</code> to <code class="idiff">b</code></p>',
  "added 2 commits",
];

test("any system note is read, if only as `other`", () => {
  fuzz(
    fc.property(damaged(SYSTEM_NOTES, MARKDOWN), (body) => {
      const { action, ref, refs = [], by, count = 0 } = readSystemNote(body, place);
      expect([typeof action, Number.isSafeInteger(count)]).toEqual(["string", true]);
      for (const each of [ref, by, ...refs].filter(Boolean)) expectSound(each);
    }),
  );
});

/** One reply of each kind, by GraphQL and by REST, as a sync recorded it. */
async function recordedReplies() {
  const world = createWorld();
  const project = world.addProject({ path: "acme/api" });
  const milestone = world.addMilestone(project, { title: "v1", dueDate: "2026-01-01" });
  const issue = world.openIssue(project, { title: "A", labels: ["bug"], milestone });
  world.link(issue, world.openIssue(project, { title: "B" }));
  world.comment(issue, { body: `@${world.viewer.username}`, by: world.addUser({ username: "ana" }) });
  const mr = world.openMergeRequest(project, { title: "C", description: "Closes #1", files: ["a.ts"] });
  world.commentOnDiff(mr, { body: "Why?", path: "a.ts", startLine: 1, line: 2 });
  world.approve(mr);
  world.merge(mr);
  const replies = new Map();
  for (const graphql of [true, false]) {
    const mirror = await createWriterOnly(world, { settings: { graphql } });
    await mirror.sync({ groups: ["acme"] });
    for (const { type, data, body } of await readAll(mirror.log)) {
      const key = type === "fetch" && `${data.subject.kind} ${data.subject.item_type}`;
      if (key && body?.length > (replies.get(key)?.body.length ?? 2))
        replies.set(key, { asked: data.subject, body });
    }
    await mirror.close();
  }
  return [...replies.values()];
}

/** Each `[holder, key]` within a value. */
const slotsOf = (value) =>
  typeof value === "object" && value !== null
    ? Object.keys(value).flatMap((key) => [[value, key], ...slotsOf(value[key])])
    : [];

const ODD_VALUES = [null, -1.5, "\0\ud800", [null]];
/** JSON can make an object that `String` throws on. */
const NO_PRIMITIVE = { toString: null, valueOf: null };

test("a reply with any one value replaced is read without a throw, into text that PostgreSQL can store", async () => {
  const replies = await recordedReplies();
  expect(replies.map(({ asked }) => asked.kind)).toEqual(
    expect.arrayContaining(["bulk_threads", "bulk_activity", "items", "discussions", "links"]),
  );
  for (const { asked, body } of replies) {
    const pages = [JSON.parse(body)];
    // One of each field is few enough to try them all.
    const fields = new Map(slotsOf(pages).map((slot) => [`${Object.keys(slot[0])} ${slot[1]}`, slot]));
    for (const [holder, key] of fields.values()) {
      const sound = holder[key];
      for (const odd of [...ODD_VALUES, NO_PRIMITIVE, typeof sound === "string" ? `${sound}\0` : "x"]) {
        holder[key] = odd;
        const unfit = slotsOf(readReply(asked, pages, true)).filter(([within, name]) => {
          const value = within[name];
          return typeof value === "string" ? !isStorable(value) : Number.isNaN(value);
        });
        if (unfit.length > 0)
          expect.fail(`${asked.kind}: ${key} = ${JSON.stringify(odd)} reaches ${unfit[0][1]}`);
      }
      holder[key] = sound;
    }
  }
  const asked = fc.constantFrom(...replies.map(({ asked }) => asked));
  fuzz(
    fc.property(
      asked,
      fc.array(fc.jsonValue(), { maxLength: 2 }),
      (each, pages) => void readReply(each, pages, true),
    ),
  );
});

test("any JSON is a webhook's hint, or none", () => {
  const key = fc.constantFrom(
    "object_kind",
    "object_attributes",
    "project",
    "issue",
    "merge_request",
    "id",
    "iid",
  );
  const values = [
    fc.constantFrom(...ODD_VALUES, NO_PRIMITIVE, 1, "issue", "note", "merge_request", "constructor"),
  ];
  fuzz(fc.property(fc.anything({ key, values, maxDepth: 2 }), (body) => void readHint(body)));
});
