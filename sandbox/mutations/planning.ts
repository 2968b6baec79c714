import { allItems, labelsOf } from "../model/lookup.ts";
import { nextId, type Store } from "../model/store.ts";
import type { Group, Item, Label, Milestone, Project, User } from "../model/types.ts";
import { addEvent } from "./history.ts";
import { bump, touch } from "./timestamps.ts";
import { finishTodos } from "./todos.ts";
import type { LabelRef, PlanningMutations } from "./types.ts";

type Input<K extends "addLabel" | "addMilestone"> = Parameters<PlanningMutations[K]>[1];

function addLabel(store: Store, owner: Group | Project, input: Input<"addLabel">): Label {
  const { name, color = "#6699cc", description = null } = input;
  const label = { id: nextId(store, "label"), owner, name, color, description, deleted: false };
  owner.labels.push(label);
  return label;
}

export function addMilestone(store: Store, owner: Group | Project, input: Input<"addMilestone">): Milestone {
  const now = store.clock.micros();
  const milestone = {
    id: nextId(store, "milestone"),
    iid: owner.milestones.length + 1,
    owner,
    title: input.title,
    description: input.description ?? null,
    state: input.state ?? "active",
    dueDate: input.dueDate ?? null,
    createdAt: now,
    updatedAt: now,
  };
  owner.milestones.push(milestone);
  return milestone;
}

export function labelFor(store: Store, project: Project, ref: LabelRef): Label {
  if (typeof ref !== "string") return ref;
  return labelsOf(project).find(({ name }) => name === ref) ?? addLabel(store, project, { name: ref });
}

/** Returns whether anything changed. */
export function attachLabels(store: Store, item: Item, refs: LabelRef[], user: User): boolean {
  const before = item.labels;
  for (const ref of refs) {
    const label = labelFor(store, item.project, ref);
    if (item.labels.includes(label)) continue;
    item.labels = item.labels.concat(label);
    addEvent(store, item, { kind: "label", action: "add", label, user });
  }
  return item.labels !== before;
}

/** Returns whether anything changed. Replacing a milestone writes only an `add` event. */
export function changeMilestone(store: Store, item: Item, to: Milestone | null, user: User): boolean {
  const milestone = to ?? item.milestone;
  if (!milestone || to === item.milestone) return false;
  item.milestone = to;
  addEvent(store, item, {
    kind: "milestone",
    action: to ? "add" : "remove",
    milestone,
    state: item.state,
    user,
  });
  return true;
}

export const planningMutations = (store: Store): PlanningMutations => ({
  addLabel: (owner, input) => addLabel(store, owner, input),
  renameLabel(label, name) {
    label.name = name;
  },
  deleteLabel(label) {
    label.deleted = true;
    label.owner.labels = label.owner.labels.filter((other) => other !== label);
    for (const item of allItems(store)) item.labels = item.labels.filter((other) => other !== label);
  },
  addMilestone: (owner, input) => addMilestone(store, owner, input),
  renameMilestone(milestone, title) {
    milestone.title = title;
    milestone.updatedAt = store.clock.micros();
  },
  addLabels(item, labels, { by = store.viewer } = {}) {
    if (!attachLabels(store, item, labels, by)) return;
    finishTodos(store, item, by);
    touch(store, item);
  },
  removeLabels(item, labels, { by = store.viewer } = {}) {
    for (const label of item.labels.filter((own) => labels.includes(own) || labels.includes(own.name))) {
      item.labels = item.labels.filter((other) => other !== label);
      addEvent(store, item, { kind: "label", action: "remove", label, user: by });
      finishTodos(store, item, by);
      touch(store, item);
    }
  },
  setMilestone(item, milestone, { by = store.viewer } = {}) {
    if (!changeMilestone(store, item, milestone, by)) return;
    finishTodos(store, item, by);
    bump(store, item);
  },
});
