import type { Note } from "../../gitlab/note.ts";
import { ITEM_COLUMNS, ITEM_SCOPE, itemColumns, type Projection } from "../projection.ts";
import { defineTable, ginOn, type RowOf } from "../table.ts";
import { createChangeRecorder, noteChanges, recordNoteChanges } from "./changes.ts";

const DIFF_COLUMNS = {
  old_path: "text?",
  new_path: "text?",
  old_line: "bigint?",
  new_line: "bigint?",
  line_start: "bigint?",
  line_end: "bigint?",
} as const;

const notes = defineTable({
  name: "notes",
  summary: "Comments and system notes. Only REST carries a comment's range of lines.",
  columns: {
    ...ITEM_COLUMNS,
    id: "bigint",
    discussion_id: "text",
    type: "text?",
    author_id: "bigint?",
    body: "text",
    system: "boolean",
    internal: "boolean",
    created_at: "timestamptz",
    updated_at: "timestamptz",
    resolvable: "boolean",
    resolved: "boolean",
    resolved_by_id: "bigint?",
    resolved_at: "timestamptz?",
    ...DIFF_COLUMNS,
    head_sha: "text?",
  },
  scope: ITEM_SCOPE,
  identity: ["id"],
  indexes: [
    "(id)",
    "(created_at, id)",
    "(project_id, created_at, id)",
    "(author_id, created_at) where not system",
    "(author_id, created_at) where new_path is not null",
    "(new_path text_pattern_ops, item_id) include (item_type, system, project_id) where new_path is not null",
    "(created_at) where not system and strpos(body, '@') > 0",
    "(old_path text_pattern_ops) where old_path is distinct from new_path",
  ],
});

const discussions = defineTable({
  name: "discussions",
  summary:
    "Threads, each summed up from its notes. `author_id` wrote the first comment, and `commenter_ids` any.",
  columns: {
    ...ITEM_COLUMNS,
    id: "text",
    individual_note: "boolean",
    author_id: "bigint?",
    commenter_ids: "bigint[]",
    internal: "boolean",
    resolvable: "boolean",
    resolved: "boolean",
    note_count: "bigint",
    user_note_count: "bigint",
    first_note_id: "bigint",
    first_note_at: "timestamptz",
    last_note_at: "timestamptz",
    ...DIFF_COLUMNS,
  },
  scope: ITEM_SCOPE,
  identity: ["id"],
  indexes: [
    "(id)",
    "(last_note_at, first_note_id)",
    "(first_note_at, first_note_id)",
    "(project_id, last_note_at, first_note_id)",
    "(last_note_at) where resolvable and not resolved",
    `${ginOn("commenter_ids")} where resolvable and not resolved`,
  ],
});

type NoteRow = RowOf<typeof notes>;

/** GraphQL's times have whole seconds. A time that REST gave more exactly is kept. */
function sharper<T extends string | null>(time: T, known: string | null | undefined): T {
  return time?.endsWith(".000Z") && known?.startsWith(time.slice(0, 19)) ? (known as T) : time;
}

// Spelt out, because a spread followed by further fields makes a rebuild markedly slower.
function toRow(owner: ReturnType<typeof itemColumns>, thread: string, note: Note, known?: NoteRow): NoteRow {
  const { position } = note;
  const hasNotMoved = known?.new_line === position?.new_line && known?.old_line === position?.old_line;
  const range =
    position?.line_range ?? (hasNotMoved ? { start: known?.line_start, end: known?.line_end } : null);
  return {
    project_id: owner.project_id,
    item_type: owner.item_type,
    item_id: owner.item_id,
    id: note.id,
    discussion_id: thread,
    type: note.type,
    author_id: note.author?.id ?? null,
    body: note.body,
    system: note.system,
    internal: note.internal,
    created_at: sharper(note.created_at, known?.created_at),
    updated_at: sharper(note.updated_at, known?.updated_at),
    resolvable: note.resolvable,
    resolved: note.resolved,
    resolved_by_id: note.resolved_by?.id ?? null,
    resolved_at: sharper(note.resolved_at, known?.resolved_at),
    old_path: position?.old_path ?? null,
    new_path: position?.new_path ?? null,
    old_line: position?.old_line ?? null,
    new_line: position?.new_line ?? null,
    line_start: range?.start ?? null,
    line_end: range?.end ?? null,
    head_sha: position?.head_sha ?? null,
  };
}

const inOrder = (a: NoteRow, b: NoteRow) =>
  a.created_at === b.created_at ? a.id - b.id : a.created_at < b.created_at ? -1 : 1;

function summarize(rows: NoteRow[]): RowOf<typeof discussions>[] {
  const threads = new Map<string, RowOf<typeof discussions>>();
  for (const note of rows.sort(inOrder)) {
    const thread = threads.get(note.discussion_id) ?? {
      project_id: note.project_id,
      item_type: note.item_type,
      item_id: note.item_id,
      internal: note.internal,
      old_path: note.old_path,
      new_path: note.new_path,
      old_line: note.old_line,
      new_line: note.new_line,
      line_start: note.line_start,
      line_end: note.line_end,
      id: note.discussion_id,
      individual_note: note.type === null,
      author_id: null,
      commenter_ids: [],
      resolvable: false,
      resolved: false,
      note_count: 0,
      user_note_count: 0,
      first_note_id: note.id,
      first_note_at: note.created_at,
      last_note_at: note.created_at,
    };
    threads.set(thread.id, thread);
    thread.note_count++;
    thread.last_note_at = note.created_at;
    thread.internal ||= note.internal;
    if (!note.system && thread.user_note_count++ === 0) thread.author_id = note.author_id;
    if (!note.system && note.author_id !== null && !thread.commenter_ids.includes(note.author_id))
      thread.commenter_ids.push(note.author_id);
    if (note.resolvable) {
      thread.resolved = note.resolved && (thread.resolved || !thread.resolvable);
      thread.resolvable = true;
    }
  }
  return [...threads.values()];
}

export const notesProjection: Projection = {
  name: "notes",
  version: 3,
  tables: [notes, discussions, noteChanges],
  project(step, store) {
    const record = createChangeRecorder(step, store);
    for (const fact of step.facts) {
      if (fact.kind !== "discussions") continue;
      const owner = itemColumns(fact.of);
      store.update(notes, owner, (rows) => {
        const known = new Map(rows.map((row) => [row.id, row]));
        const listed = fact.entries.flatMap((thread) =>
          thread.notes.map((note) => toRow(owner, thread.id, note, known.get(note.id))),
        );
        const pageOf = new Map(fact.entries.map((thread) => [thread.id, thread.page]));
        recordNoteChanges(record, { ...fact, known, listed, pageOf });
        return fact.complete ? listed : [...rows, ...listed];
      });
      const current = store.watch(notes, owner);
      store.update(discussions, owner, () => summarize(current()));
    }
  },
};
