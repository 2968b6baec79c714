/**
 * Every observed change. The items and notes projections each keep a table of their own changes,
 * because they hold the earlier row anyway: a projection apart would need a second copy of all text.
 */
import { isDeepStrictEqual } from "node:util";
import type { ItemKey } from "../../gitlab/fields.ts";
import { ITEM_COLUMNS, type Step } from "../projection.ts";
import type { Store } from "../store.ts";
import { defineTable } from "../table.ts";

export const CHANGE_KINDS = [
  "created",
  "edited",
  "deleted",
  "resolved",
  "unresolved",
  "gone",
  "back",
] as const;

/** The fields whose `before` and `after` are text that people wrote. */
export const TEXT_FIELDS = ["title", "description", "body"];

const changesTable = (name: string, summary: string) =>
  defineTable({
    name,
    summary,
    columns: {
      ordinal: "bigint",
      run: "bigint?",
      recorded_at: "timestamptz",
      ...ITEM_COLUMNS,
      iid: "bigint",
      subject: "text",
      change: "text",
      field: "text?",
      before: "jsonb?",
      after: "jsonb?",
      note_id: "bigint?",
      author_id: "bigint?",
      internal: "boolean",
    },
    scope: [],
    identity: [],
    indexes: ["(position, ordinal)", "(item_id)"],
  });

export const itemChanges = changesTable(
  "item_changes",
  "Changes to issues and merge requests, by `position` and `ordinal`. People are held as ids.",
);

export const noteChanges = changesTable(
  "note_changes",
  "Changes to comments. A new comment's text is not copied: it is the next change's `before`, or the note's.",
);

export interface Change {
  change: (typeof CHANGE_KINDS)[number];
  field?: string;
  before?: unknown;
  after?: unknown;
}

interface NoteOf {
  id: number;
  author_id: number | null;
  internal: boolean;
}

/** One reply can change both tables, and `ordinal` must order the rows of both. */
const FIRST_NOTE_ORDINAL = 1_000_000;

/** Records the changes of one step, in the order of the calls. `page` is the page that showed one. */
export function createChangeRecorder({ event, pages }: Step, store: Store) {
  let count = 0;
  return (of: ItemKey, { change, field, before, after }: Change, note?: NoteOf, page?: number): void => {
    const { position, run, recorded_at } = pages[page ?? -1] ?? event;
    const row = {
      ordinal: (note ? FIRST_NOTE_ORDINAL : 0) + count++,
      run,
      recorded_at,
      project_id: of.projectId,
      item_type: of.type,
      item_id: of.id,
      iid: of.iid,
      subject: note ? "note" : "item",
      change,
      field: field ?? null,
      before: before ?? null,
      after: after ?? null,
      note_id: note?.id ?? null,
      author_id: note?.author_id ?? null,
      internal: note?.internal ?? false,
    };
    store.append(note ? noteChanges : itemChanges, row, position);
  };
}

type RecordChange = ReturnType<typeof createChangeRecorder>;

/** GitLab gives a cleared description now as null and now as "". */
const blankAsNull = (value: unknown) => (value === "" ? null : value);

export const edits = (field: string, before: unknown, after: unknown): Change[] =>
  isDeepStrictEqual(blankAsNull(before), blankAsNull(after))
    ? []
    : [{ change: "edited", field, before, after }];

/** The columns whose changes are recorded, under the names that answers give them. */
const ITEM_FIELDS = Object.entries({
  title: "title",
  description: "description",
  state: "state",
  author: "author_id",
  assignees: "assignee_ids",
  reviewers: "reviewer_ids",
  labels: "labels",
  milestone: "milestone",
  issue_type: "issue_type",
  confidential: "confidential",
  due_date: "due_date",
  weight: "weight",
  draft: "draft",
  source_branch: "source_branch",
  target_branch: "target_branch",
  sha: "sha",
  upvotes: "upvotes",
  downvotes: "downvotes",
} as const);

type ItemValues = Record<(typeof ITEM_FIELDS)[number][1] | "gone_at", unknown>;

export function changesToItem(known: ItemValues | undefined, row: ItemValues): Change[] {
  if (!known) return [{ change: "created", field: "title", after: row.title }];
  const edited = ITEM_FIELDS.flatMap(([field, column]) => edits(field, known[column], row[column]));
  return known.gone_at === null ? edited : [{ change: "back" }, ...edited];
}

interface NoteValues extends NoteOf {
  discussion_id: string;
  body: string;
  system: boolean;
  resolved: boolean;
}

interface NoteListing {
  of: ItemKey;
  known: Map<number, NoteValues>;
  listed: NoteValues[];
  complete: boolean;
  /** The page that held each thread. */
  pageOf: Map<string, number>;
}

/** System notes are left out: they tell of changes that are recorded as the item's. */
export function recordNoteChanges(
  record: RecordChange,
  { of, known, listed, complete, pageOf }: NoteListing,
) {
  const comments = new Map(listed.filter((note) => !note.system).map((note) => [note.id, note]));
  // Resolving a thread flips every note in it, and is one change.
  const flipped = new Set<string>();
  for (const note of comments.values()) {
    const was = known.get(note.id);
    const changes: Change[] = was
      ? edits("body", was.body, note.body)
      : [{ change: "created", field: "body" }];
    if (was && was.resolved !== note.resolved && !flipped.has(note.discussion_id)) {
      flipped.add(note.discussion_id);
      const change = note.resolved ? "resolved" : "unresolved";
      changes.push({ change, field: "resolved", before: was.resolved, after: note.resolved });
    }
    for (const change of changes) record(of, change, note, pageOf.get(note.discussion_id));
  }
  if (!complete) return;
  const deleted = [...known.values()].filter((note) => !note.system && !comments.has(note.id));
  for (const note of deleted.sort((a, b) => a.id - b.id)) {
    record(of, { change: "deleted", field: "body", before: note.body }, note);
  }
}
