/** The verbs that the story is written in. Each acts on the item whose plot lists it. */
import type { Item, LinkType, PipelineStatus, WorkItemStatus } from "../model/types.ts";
import { issueOf, lookUp, mergeRequestOf, type Stage, withRefs } from "./stage.ts";
import type { LabelKey, Person, Team } from "./team.ts";

export type Action = (stage: Stage, key: string) => void;

interface Scene extends Stage {
  key: string;
  item: Item;
  text(prose: string): string;
}

function step(act: (scene: Scene) => void): Action {
  return (stage, key) => {
    const item = lookUp(stage.items, key);
    act({ ...stage, key, item, text: (prose) => withRefs(stage, prose, item.project) });
  };
}

/** `key` names the comment for a later edit or deletion. */
export const say = (who: Person, body: string, options: { key?: string; internal?: boolean } = {}) =>
  step(({ world, item, people, text, notes }) => {
    const note = world.comment(item, { by: people[who], body: text(body), internal: options.internal });
    if (options.key) notes.set(options.key, note);
  });

export const thread = (who: Person, body: string) =>
  step(({ world, key, item, people, text, threads }) => {
    threads.set(key, world.comment(item, { by: people[who], body: text(body), thread: true }));
  });

/** Starts a thread on one line of the diff, or on a first and a last. */
export const review = (who: Person, path: string, lines: number | [number, number], body: string) =>
  step((scene) => {
    const range = typeof lines === "number" ? { line: lines } : { startLine: lines[0], line: lines[1] };
    const input = { by: scene.people[who], body: scene.text(body), path, ...range };
    scene.threads.set(scene.key, scene.world.commentOnDiff(mergeRequestOf(scene, scene.key), input));
  });

export const reply = (who: Person, body: string) =>
  step(({ world, key, people, text, threads }) => {
    world.reply(lookUp(threads, key), { by: people[who], body: text(body) });
  });

export const resolve = step(({ world, key, threads }) => {
  const first = lookUp(threads, key);
  world.resolve(first, { by: first.author });
});

export const editComment = (key: string, body: string) =>
  step(({ world, notes, text }) => world.editNote(lookUp(notes, key), text(body)));

export const deleteComment = (key: string) =>
  step(({ world, notes }) => world.deleteNote(lookUp(notes, key)));

export const retitle = (title: string) =>
  step(({ world, item }) => world.edit(item, { title, by: item.author }));

export const describe = (description: string) =>
  step(({ world, item, text }) => world.edit(item, { description: text(description), by: item.author }));

export const relabel = (who: Person, from: LabelKey, to: LabelKey) =>
  step(({ world, item, people, labels }) => {
    world.removeLabels(item, [labels[from]], { by: people[who] });
    world.addLabels(item, [labels[to]], { by: people[who] });
  });

export const plan = (who: Person, milestone: keyof Team["milestones"]) =>
  step(({ world, item, people, milestones }) =>
    world.setMilestone(item, milestones[milestone], { by: people[who] }),
  );

export const close = (who: Person) =>
  step(({ world, item, people }) => world.close(item, { by: people[who] }));

export const reopen = (who: Person) =>
  step(({ world, item, people }) => world.reopen(item, { by: people[who] }));

export const deleteItem = step(({ world, item }) => world.deleteItem(item));

export const status =
  (who: Person, name: WorkItemStatus): Action =>
  (stage, key) =>
    stage.world.setStatus(issueOf(stage, key), name, { by: stage.people[who] });

export const link =
  (who: Person, type: LinkType, target: string): Action =>
  (stage, key) =>
    stage.world.link(issueOf(stage, key), issueOf(stage, target), { type, by: stage.people[who] });

export const duplicateOf =
  (who: Person, original: string): Action =>
  (stage, key) =>
    stage.world.markDuplicate(issueOf(stage, key), issueOf(stage, original), { by: stage.people[who] });

/** From here on, the key names the copy. */
export const moveTo =
  (who: Person, project: keyof Team["projects"]): Action =>
  (stage, key) => {
    const copy = stage.world.moveIssue(issueOf(stage, key), stage.projects[project], {
      by: stage.people[who],
    });
    stage.items.set(key, copy);
  };

export const push =
  (...commits: string[]): Action =>
  (stage, key) => {
    const mr = mergeRequestOf(stage, key);
    stage.world.push(mr, { commits, by: mr.author });
  };

export const pipeline =
  (result: PipelineStatus): Action =>
  (stage, key) =>
    stage.world.setPipeline(mergeRequestOf(stage, key), result);

export const approve =
  (who: Person): Action =>
  (stage, key) =>
    stage.world.approve(mergeRequestOf(stage, key), { by: stage.people[who] });

/** A green pipeline, then this person approves and merges. */
export const ship =
  (who: Person): Action =>
  (stage, key) => {
    pipeline("success")(stage, key);
    approve(who)(stage, key);
    stage.world.clock.advance(90_000);
    stage.world.merge(mergeRequestOf(stage, key), { by: stage.people[who] });
  };
