import { afterAll, describe, expect, test } from "vitest";
import { addSystemNote } from "../../sandbox/mutations/history.ts";
import { askChecked, createStage, daysAgo } from "./story-stage.ts";

const stage = createStage();
const { world, app, lib, ana, ben, cy, on } = stage;
const issue = (title, input = {}) => world.openIssue(app, { title, by: ana, ...input });
const say = (item, by, body) => world.comment(item, { body, by });
const refOf = (item) =>
  `acme/${item.project === lib ? "lib" : "app"}${item.type === "issue" ? "#" : "!"}${item.iid}`;
const oldNote = (item, body) => addSystemNote(world, item, { author: ben, body, action: "old" });

const bug = on(100, () => issue("Zebras cross twice", { description: `${"word ".repeat(200)}end` }));
const doomed = world.addLabel(app, { name: "doomed" });
const milestone = world.addMilestone(app, { title: "v1" });
on(99, () => world.addLabels(bug, ["bug", "to do"], { by: ben }));
on(98, () => world.addLabels(bug, [doomed], { by: ben }));
on(97, () => world.setMilestone(bug, milestone, { by: ben }));
const aside = on(96, () => issue("Aside", { description: `See #${bug.iid}`, by: cy }));
const fix = on(95, () =>
  world.openMergeRequest(app, { title: "Fix", description: `Closes #${bug.iid}`, by: cy }),
);
on(94, () => [world.merge(fix, { by: ben }), oldNote(fix, "merged")]);
on(93, () => oldNote(fix, "Status changed to merged"));
const leaver = world.addUser({ username: "leaver" });
on(92, () => world.reopen(bug, { by: leaver }));
world.deleteUser(leaver);
world.deleteLabel(doomed);

const chain = [bug];
for (const step of [1, 2, 3, 4]) {
  chain.push(on(91 - step, () => world.openIssue(lib, { title: `step ${step}`, by: ana })));
  world.link(chain[step], chain[step - 1], { type: "blocks", by: ana });
}

const old = on(80, () => issue("Old"));
const kept = world.addLabel(app, { name: "kept" });
on(79, () => oldNote(old, `added ~${kept.id} ~99999 labels`));
on(78, () => oldNote(old, `changed milestone to %${milestone.iid}`));
on(77, () => oldNote(old, "Status changed to closed"));
on(76, () => oldNote(old, "reopened"));
on(75, () => world.addLabels(old, [kept], { by: ben }));
on(75, () => oldNote(old, `added ~${kept.id} label`), 0.5);
on(74, () => [world.close(old, { by: ben }), oldNote(old, "closed")]);

const decided = on(70, () => issue("Decided"));
on(69, () => say(decided, ben, "an hour before"), -60);
on(69, () => world.addLabels(decided, ["a"], { by: ben }));
on(68, () => world.close(decided, { by: ben }));
on(68, () => say(decided, ben, "an hour after"), 60);
on(67, () => [world.reopen(decided, { by: ben }), say(decided, ana, "someone else")]);
on(67, () => say(decided, ben, "a minute too late"), 61);
on(66, () => say(decided, cy, "farther"), -30);
on(66, () => world.removeLabels(decided, ["a"], { by: cy }));
on(66, () => say(decided, cy, "nearer"), 5);
on(65, () => [world.setMilestone(decided, milestone, { by: cy }), say(decided, cy, "only a milestone")]);
on(64, () => world.comment(decided, { body: "still open", by: ana, thread: true }));
on(63, () => world.resolve(world.comment(decided, { body: "settled", by: ana, thread: true })));

const busy = on(60, () => issue("Busy"));
for (let day = 1; day <= 25; day++) {
  on(60 - day, () => [world.addLabels(busy, [`day${day}`], { by: ben }), say(busy, ben, `day ${day}`)]);
}

const talk = on(30, () => issue("Talk"));
const long = on(29, () => world.comment(talk, { body: "quokka quokka", by: ben, thread: true }));
for (const day of [28, 27, 26]) on(day, () => world.reply(long, { body: "quokka quokka", by: cy }));
on(25, () => say(talk, cy, "A quokka, among many other words that weaken this match."));
on(24, () => say(talk, cy, "Nothing of the kind."));

on(23, () => say(issue("Passing"), cy, `Cross ${"that bridge when we come to it. ".repeat(5)}`));

const hub = on(20, () => world.openIssue(lib, { title: "Hub" }));
const spokes = Array.from({ length: 101 }, () => world.openIssue(lib, { title: "Spoke" }));
world.edit(hub, { description: spokes.map(({ iid }) => `#${iid}`).join(" ") });

const mirror = await stage.mirror();
afterAll(() => mirror.close());

const ask = async (name, input) => (await askChecked(mirror, name, input)).data;
const told = (events) => events.map(({ actor, summary }) => `${actor} ${summary}`);

describe("timeline", () => {
  const timeline = (item, input = {}) => ask("timeline", { q: refOf(item), ...input });
  const titles = async (item, input) => (await timeline(item, input)).items.map(({ title }) => title);

  test("an item's events and its neighbours' are merged by time, each once", async () => {
    const { events } = await timeline(bug, { until: daysAgo(91.5) });
    expect(events.map(({ ref, actor, summary }) => [ref, actor, summary])).toEqual([
      [refOf(bug), "ana", "opened"],
      [refOf(bug), "ben", 'added ~bug, ~"to do"'],
      [refOf(bug), "ben", "added a deleted label"],
      [refOf(bug), "ben", "set the milestone to v1"],
      [refOf(bug), "cy", `mentioned it in ${refOf(aside)}`],
      [refOf(fix), "cy", "opened"],
      [refOf(fix), "cy", `set it to close ${refOf(bug)}`],
      [refOf(fix), "ben", "merged"],
      [refOf(bug), "ben", `closed via ${refOf(fix)}`],
      [refOf(bug), null, "reopened"],
    ]);
  });

  test("references are followed both ways to the depth asked for, and each item says through which", async () => {
    expect((await timeline(chain[1])).items).toMatchObject([
      { title: "step 1", depth: 0, via: null },
      { title: bug.title, depth: 1, via: { ref: refOf(chain[1]), relation: "blocked_by" } },
      { title: "step 2", depth: 1, via: { ref: refOf(chain[1]), relation: "blocks" } },
    ]);
    expect(await titles(bug, { depth: 0 })).toEqual([bug.title]);
    expect(await titles(bug, { depth: 3 })).toEqual([bug.title, "Fix", "step 1", "step 2", "step 3"]);
    await expect(timeline(bug, { depth: 4 })).rejects.toMatchObject({ code: "USAGE" });
  });

  test("mentions are followed only when asked, and to at most 100 items", async () => {
    expect(await titles(bug)).not.toContain("Aside");
    expect(await titles(bug, { expand_mentions: true })).toContain("Aside");
    const { data, meta } = await mirror.ask("timeline", { q: refOf(hub), expand_mentions: true });
    expect(data.items).toHaveLength(100);
    expect(meta.warnings.join()).toMatch(/at most 100 items/);
  });

  test("old system notes are read, and one with a resource event beside it is shown once", async () => {
    expect(told((await timeline(old)).events)).toEqual([
      "ana opened",
      "ben added ~kept, a deleted label",
      "ben set the milestone to v1",
      "ben closed",
      "ben reopened",
      "ben added ~kept",
      "ben closed",
    ]);
  });

  test("a text starts from its search hits, with matching comments spread over the threads", async () => {
    expect((await ask("timeline", { q: "zebra cross twice" })).items.map(({ title }) => title)).toEqual([
      bug.title,
      "Fix",
      "step 1",
    ]);
    const evidence = async (input) =>
      (await ask("timeline", { q: "quokka", ...input })).events.filter(({ type }) => type === "comment");
    expect(await evidence()).toHaveLength(5);
    expect(new Set((await evidence({ comments: 2 })).map((each) => each.discussion_id)).size).toBe(2);
    expect(await evidence({ since: daysAgo(26.5) })).toHaveLength(2);
  });

  test("a cut keeps the latest events and says so", async () => {
    const { data, meta } = await mirror.ask("timeline", { q: refOf(old), limit: 2 });
    expect(told(data.events)).toEqual(["ben added ~kept", "ben closed"]);
    expect(meta.warnings.join()).toMatch(/events was cut after 2/);
  });

  test("ref names an item as q does, and is never searched for", async () => {
    expect(await ask("timeline", { ref: "acme/app#1" })).toEqual(await ask("timeline", { q: "acme/app#1" }));
    await expect(ask("timeline", { ref: "404" })).rejects.toMatchObject({ code: "NOT_FOUND" });
    for (const input of [{}, { ref: "some words" }, { q: "words", ref: "acme/app#1" }])
      await expect(ask("timeline", input)).rejects.toMatchObject({ code: "USAGE" });
  });

  test.each(["404", "\"'%\\", "-x", "NOT"])("%j finds nothing and says so", async (q) => {
    const { data, meta } = await askChecked(mirror, "timeline", { q });
    expect(data).toEqual({ items: [], events: [] });
    expect(meta.warnings.join()).toMatch(/Nothing in the mirror matches/);
  });
});

describe("explain", () => {
  const explain = (item, input = {}) => ask("explain", { ref: refOf(item), ...input });
  const reasons = ({ key_decisions }) =>
    key_decisions.map(({ summary, comment }) => [summary, comment.excerpt]);

  test("a key decision is a state or label change with its maker's comment within 60 minutes", async () => {
    expect(reasons(await explain(decided))).toEqual([
      ["added ~a", "an hour before"],
      ["closed", "an hour after"],
      ["removed ~a", "nearer"],
    ]);
  });

  test("there are at most 10 decisions and 20 events, the last ones", async () => {
    const { key_decisions, events, activity } = await explain(busy);
    const days = (from) => Array.from({ length: 26 - from }, (_, at) => `ben added ~day${from + at}`);
    expect(told(key_decisions)).toEqual(days(16));
    expect(told(events)).toEqual(days(6));
    expect(activity).toMatchObject({ comments: 25, label_changes: 25 });
  });

  test("it counts activity, and lists open threads and related items", async () => {
    expect(await explain(decided)).toMatchObject({
      activity: {
        comments: 9,
        participants: ["ana", "ben", "cy"],
        state_changes: 2,
        label_changes: 2,
        milestone_changes: 1,
        first_at: daysAgo(70),
        last_at: daysAgo(63),
      },
      open_threads: [{ excerpt: "still open", participants: ["ana"] }],
    });
    const { description, related } = await explain(bug);
    expect(description).toBe(`${"word ".repeat(100).trim()}…`);
    expect(related.map(({ relation, title }) => [relation, title])).toEqual([
      ["closed_by", "Fix"],
      ["blocked_by", "step 1"],
      ["mentioned_in", "Aside"],
    ]);
  });

  test("sections and since narrow it", async () => {
    const data = await explain(decided, { sections: "key-decisions,activity", since: daysAgo(66.5) });
    expect(reasons(data)).toEqual([["removed ~a", "nearer"]]);
    expect(data.activity).toMatchObject({ comments: 5, state_changes: 0 });
    expect(data).toMatchObject({ title: "Decided" });
    for (const name of ["description", "open_threads", "related", "events"])
      expect(data).not.toHaveProperty(name);
    await expect(explain(decided, { sections: "gossip" })).rejects.toMatchObject({ code: "USAGE" });
  });
});
