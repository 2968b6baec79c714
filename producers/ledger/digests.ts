/** Digests of what a payload means. They are the same by REST and by GraphQL, and survive a user's rename. */
import { hash } from "node:crypto";
import type { ChildFact } from "../../gitlab/facts.ts";
import type { User } from "../../gitlab/fields.ts";
import type { Item } from "../../gitlab/item.ts";
import type { Note } from "../../gitlab/note.ts";

/** 48 bits, which a number holds exactly. A change goes unseen once in 2.8e14. */
export const digestOfText = (text: string): number => Number.parseInt(hash("sha1", text).slice(0, 12), 16);

export const digestOf = (value: unknown): number => digestOfText(JSON.stringify(value));

/** The same for any order. An empty listing has 0, as one that was never read does. */
export const digestOfSet = (values: unknown[]): number =>
  values.length === 0 ? 0 : digestOf(values.map((value) => JSON.stringify(value)).sort());

const ids = (people: User[]) => people.map(({ id }) => id).sort((a, b) => a - b);

export const itemDigest = (item: Item): number =>
  digestOf({
    ...item,
    author: item.author?.id,
    closed_by: item.closed_by?.id,
    merged_by: item.merged_by?.id,
    assignees: ids(item.assignees),
    reviewers: ids(item.reviewers),
    // A single item comes without its labels' ids.
    labels: item.labels.map(({ name }) => name).sort(),
  });

/** These can move under one `updated_at`. The names of labels and milestones are left out: a rename is no activity. */
export const activityDigest = (item: Item): number =>
  digestOf([
    item.updated_at,
    item.state,
    item.labels.length,
    item.milestone?.id,
    item.user_notes_count,
    item.sha,
    item.prepared_at,
  ]);

const noteMeaning = (thread: string, note: Note) => [
  thread,
  note.id,
  note.body,
  note.author?.id,
  note.internal,
  note.resolved,
  note.position?.new_path,
  note.position?.new_line,
];

function meanings(fact: ChildFact): unknown[] {
  switch (fact.kind) {
    case "discussions":
      return fact.entries.flatMap((thread) => thread.notes.map((note) => noteMeaning(thread.id, note)));
    case "links":
      return fact.entries.map(({ link_type, other }) => [link_type, other.projectId, other.iid]);
    case "closes":
      return fact.entries.map(({ projectId, iid }) => [projectId, iid]);
    case "approvals":
      return fact.entries.map(({ user }) => user.id);
    case "files":
    case "status":
    case "activity":
      return fact.entries;
    default:
      // A resource event never changes, though GitLab forgets its label or user when they are deleted.
      return fact.entries.map(({ id }) => id);
  }
}

export const partDigest = (fact: ChildFact): number => digestOfSet(meanings(fact));
