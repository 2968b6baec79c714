import { collectionOf, isDraft } from "../model/lookup.ts";
import type { Store } from "../model/store.ts";
import type { Item, User } from "../model/types.ts";
import { addSystemNote, describePeople, escapeHtml } from "./history.ts";
import { dropLink } from "./issues.ts";
import { close, reopen } from "./lifecycle.ts";
import { followMentions, refreshCloses } from "./references.ts";
import { bump, forgetOrders } from "./timestamps.ts";
import { addTodo, deleteTodos, finishTodo, finishTodos } from "./todos.ts";
import type { ItemMutations } from "./types.ts";

const inlineDiff = (text: string, change: string) =>
  `<code class="idiff"><span class="idiff left right ${change}">${escapeHtml(text)}</span></code>`;

function retitle(store: Store, item: Item, title: string, author: User): void {
  const draftState = () => (item.type === "merge_request" && isDraft(item) ? "draft" : "ready");
  const [old, oldState] = [item.title, draftState()];
  item.title = title;
  const body =
    draftState() === oldState
      ? `<p>changed title from ${inlineDiff(old, "deletion")} to ${inlineDiff(title, "addition")}</p>`
      : `marked this merge request as **${draftState()}**`;
  addSystemNote(store, item, { author, body, action: "title" });
}

export const itemMutations = (store: Store): ItemMutations => ({
  edit(item, { title = item.title, description, by: author = store.viewer }) {
    const before = item.description ?? "";
    const text = description ?? before;
    if (title === item.title && text === before) return;
    bump(store, item);
    if (title !== item.title) retitle(store, item, title, author);
    if (text !== before) {
      item.description = text;
      addSystemNote(store, item, { author, body: "changed the description", action: "description" });
    }
    followMentions(store, { source: item, author, text: `${text}\n\n${title}`, before });
    if (item.type === "merge_request") refreshCloses(store, item);
  },
  close: (item, { by = store.viewer } = {}) => close(store, item, by),
  reopen(item, { by = store.viewer } = {}) {
    reopen(store, item, by);
    if (item.type === "merge_request") refreshCloses(store, item);
  },
  deleteItem(item) {
    item.deleted = true;
    collectionOf(item.project, item.type).byIid.delete(item.iid);
    forgetOrders(item);
    deleteTodos(store, item, () => true);
    if (item.type === "issue") item.links.forEach(dropLink);
  },
  assign(item, users, { by: author = store.viewer } = {}) {
    const { added, body } = describePeople(item.assignees, users, {
      added: "assigned to",
      removed: "unassigned",
    });
    if (!body) return;
    item.assignees = [...users];
    // Assignees may read a confidential issue, so the lists change even when the touch is dropped.
    forgetOrders(item);
    addSystemNote(store, item, { author, body, action: "assignee" });
    finishTodos(store, item, author);
    for (const user of added) addTodo(store, { user, author, action: "assigned", target: item, note: null });
  },
  markTodoDone: (todo) => finishTodo(store, todo),
});
