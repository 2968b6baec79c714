import { collectionOf, fullReference } from "../model/lookup.ts";
import { nextId, type Store } from "../model/store.ts";
import type { Item, MergeRequest, Project, User } from "../model/types.ts";
import { addEvent } from "./history.ts";
import { attachLabels, changeMilestone } from "./planning.ts";
import { followMentions } from "./references.ts";
import { bump, forgetOrders } from "./timestamps.ts";
import { addTodo, finishTodos } from "./todos.ts";
import type { ItemInput } from "./types.ts";

/** The columns that issues and merge requests share, under the next id and iid. */
export function commonColumns(store: Store, project: Project, type: Item["type"], input: ItemInput) {
  const now = store.clock.micros();
  return {
    id: nextId(store, type),
    iid: ++collectionOf(project, type).lastIid,
    project,
    title: input.title,
    description: input.description ?? null,
    author: input.by ?? store.viewer,
    assignees: input.assignees ?? [],
    labels: [],
    milestone: null,
    createdAt: now,
    updatedAt: now,
    closedAt: null,
    closedBy: null,
    discussions: [],
    events: [],
    todos: [],
    deleted: false,
  };
}

export function insert(item: Item): void {
  collectionOf(item.project, item.type).byIid.set(item.iid, item);
  forgetOrders(item);
}

/** Stores a new item with the resource events, mentions and todos of its creation. */
export function open(store: Store, item: Item, input: ItemInput): void {
  const { author } = item;
  insert(item);
  attachLabels(store, item, input.labels ?? [], author);
  changeMilestone(store, item, input.milestone ?? null, author);
  followMentions(store, { source: item, author, text: `${item.description ?? ""}\n\n${item.title}` });
  for (const user of item.assignees) {
    addTodo(store, { user, author, action: "assigned", target: item, note: null });
  }
}

export function expectState(item: Item, state: Item["state"], verb: string): void {
  if (item.state === state && !item.deleted) return;
  const actual = item.deleted ? "deleted" : item.state;
  throw new Error(`Cannot ${verb} ${fullReference(item)}: it is ${actual}, and must be ${state}.`);
}

export function close(store: Store, item: Item, user: User, source: MergeRequest | null = null): void {
  expectState(item, "opened", "close");
  item.state = "closed";
  item.closedAt = store.clock.micros();
  item.closedBy = user;
  if (item.type === "issue") item.status = "Done";
  addEvent(store, item, { kind: "state", state: "closed", user, source });
  finishTodos(store, item, user);
  bump(store, item);
}

export function reopen(store: Store, item: Item, user: User): void {
  expectState(item, "closed", "reopen");
  item.state = "opened";
  item.closedAt = null;
  item.closedBy = null;
  if (item.type === "issue") item.status = "To do";
  addEvent(store, item, { kind: "state", state: "reopened", user, source: null });
  bump(store, item);
}
