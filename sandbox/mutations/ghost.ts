import { allItems, notesOf } from "../model/lookup.ts";
import type { Store } from "../model/store.ts";
import type { User } from "../model/types.ts";
import { deleteTodos } from "./todos.ts";

/** Hands a deleted user's work to Ghost. No `updated_at` moves. */
export function migrateToGhost(store: Store, user: User): void {
  const heir = <T extends User | null>(owner: T) => (owner === user ? store.ghost : owner);
  const stays = (other: User) => other !== user;
  for (const item of allItems(store)) {
    item.author = heir(item.author);
    item.closedBy = heir(item.closedBy);
    item.assignees = item.assignees.filter(stays);
    for (const note of notesOf(item)) {
      note.author = heir(note.author);
      if (note.resolution) note.resolution.by = heir(note.resolution.by);
    }
    for (const event of item.events) {
      if (event.user === user) event.user = event.kind === "label" ? store.ghost : null;
    }
    deleteTodos(store, item, (todo) => todo.user === user);
    for (const todo of item.todos) todo.author = heir(todo.author);
    if (item.type === "issue") continue;
    item.mergedBy = heir(item.mergedBy);
    item.reviewers = item.reviewers.filter(stays);
    item.approvals = item.approvals.filter((approval) => stays(approval.user));
  }
}
