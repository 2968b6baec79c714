import { hasUnresolved, isResolvable } from "../model/lookup.ts";
import type { Store } from "../model/store.ts";
import type { Discussion, Note } from "../model/types.ts";
import { addDiscussion, addNote, addSystemNote } from "./history.ts";
import { followMentions } from "./references.ts";
import { touch } from "./timestamps.ts";
import { deleteTodos, finishTodos } from "./todos.ts";
import type { CommentInput, NoteMutations } from "./types.ts";

export function noteMutations(store: Store): NoteMutations {
  function saved(note: Note, before = ""): void {
    const { item, kind } = note.discussion;
    // A commit comment belongs to the commit, so the merge request knows nothing of it.
    if (kind === "commit") return;
    touch(store, item);
    followMentions(store, { source: item, author: note.author, text: note.body, before, note });
  }

  function write(discussion: Discussion, { body, internal, by: author = store.viewer }: CommentInput): Note {
    const resolution = discussion.notes[0]?.resolution;
    const note = addNote(store, discussion, { author, body, internal, resolution });
    if (discussion.kind !== "commit") finishTodos(store, discussion.item, author);
    saved(note);
    return note;
  }

  /** Moves the notes' `updated_at`, never the item's. Returns whether anything changed. */
  function setResolution(note: Note, resolution: Note["resolution"]): boolean {
    if (!isResolvable(note)) {
      throw new Error(
        `Note ${note.id} is not in a thread. Write it with thread: true, or reply to it first.`,
      );
    }
    const changing = note.discussion.notes.filter((other) => !other.resolution !== !resolution);
    for (const other of changing) Object.assign(other, { resolution, updatedAt: store.clock.micros() });
    return changing.length > 0;
  }

  return {
    comment: (item, input) =>
      write(addDiscussion(store, item, input.thread ? "thread" : "individual"), input),
    reply(to, input) {
      if (to.action) throw new Error(`Note ${to.id} is a system note. Reply to a comment instead.`);
      if (to.discussion.kind === "individual") to.discussion.kind = "thread";
      return write(to.discussion, { ...input, internal: to.internal });
    },
    commentOnDiff(mr, { path, line, startLine = null, side = "new", ...input }) {
      const oldPath = mr.files.find((file) => file.path === path)?.oldPath ?? path;
      const position = { path, oldPath, line, startLine, side, version: mr.version };
      return write(addDiscussion(store, mr, "diff", position), input);
    },
    commentOnCommit: (mr, input) => write(addDiscussion(store, mr, "commit"), input),
    editNote(note, body) {
      const before = note.body;
      note.body = body;
      note.updatedAt = store.clock.micros();
      saved(note, before);
    },
    deleteNote(note) {
      const { discussion } = note;
      discussion.notes = discussion.notes.filter((other) => other !== note);
      discussion.item.discussions = discussion.item.discussions.filter(({ notes }) => notes.length > 0);
      deleteTodos(store, discussion.item, (todo) => todo.note === note);
    },
    resolve(note, { by = store.viewer } = {}) {
      const { item } = note.discussion;
      const changed = setResolution(note, { by, at: store.clock.micros() });
      if (!changed || item.type === "issue" || hasUnresolved(item)) return;
      addSystemNote(store, item, { author: by, body: "resolved all threads", action: "discussion" });
    },
    unresolve(note) {
      setResolution(note, null);
    },
  };
}
