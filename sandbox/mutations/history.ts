import { nextId, type Store } from "../model/store.ts";
import type { Discussion, Item, Note, ResourceEvent, User } from "../model/types.ts";
import { touch } from "./timestamps.ts";

type NoteFields = Pick<Note, "author" | "body"> & Partial<Omit<Note, "id" | "discussion">>;

export function addDiscussion(
  store: Store,
  item: Item,
  kind: Discussion["kind"] = "individual",
  position: Discussion["position"] = null,
): Discussion {
  const discussion: Discussion = { id: nextId(store, "discussion"), item, kind, position, notes: [] };
  item.discussions.push(discussion);
  return discussion;
}

/** Stores a note, with none of the side effects of writing one. */
export function addNote(store: Store, discussion: Discussion, fields: NoteFields): Note {
  const createdAt = fields.createdAt ?? store.clock.micros();
  const note: Note = {
    id: nextId(store, "note"),
    discussion,
    author: fields.author,
    body: fields.body,
    action: fields.action ?? null,
    about: fields.about ?? null,
    internal: fields.internal ?? false,
    imported: fields.imported ?? false,
    createdAt,
    updatedAt: fields.updatedAt ?? createdAt,
    resolution: fields.resolution ?? null,
  };
  // push() would reserve room for 16 more notes in each of a great many one-note discussions.
  discussion.notes = discussion.notes.concat(note);
  return note;
}

export function addSystemNote(store: Store, item: Item, fields: NoteFields & { action: string }): void {
  addNote(store, addDiscussion(store, item), fields);
  if (fields.action !== "cross_reference") touch(store, item);
}

type EventFields<E = ResourceEvent> = E extends ResourceEvent
  ? Omit<E, "id" | "createdAt"> & { createdAt?: number }
  : never;

export function addEvent(store: Store, item: Item, fields: EventFields): void {
  const id = nextId(store, `${fields.kind}Event`);
  item.events = item.events.concat({ createdAt: store.clock.micros(), ...fields, id });
}

function sentenceList(users: User[]): string {
  const names = users.map((user) => `@${user.username}`);
  return names.length < 3 ? names.join(" and ") : `${names.slice(0, -1).join(", ")}, and ${names.at(-1)}`;
}

/** Who is new, and a system note such as "assigned to @a and unassigned @b" (empty if nothing changed). */
export function describePeople(before: User[], after: User[], words: { added: string; removed: string }) {
  const added = after.filter((user) => !before.includes(user));
  const removed = before.filter((user) => !after.includes(user));
  const parts: string[] = [];
  if (added.length > 0) parts.push(`${words.added} ${sentenceList(added)}`);
  if (removed.length > 0) parts.push(`${words.removed} ${sentenceList(removed)}`);
  return { added, body: parts.join(" and ") };
}

export const escapeHtml = (text: string) =>
  text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
