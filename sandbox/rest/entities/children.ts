import { isoMillis } from "../../model/clock.ts";
import {
  discussionId,
  isResolvable,
  itemPath,
  NOTE_TYPES,
  PATCH_LINES,
  sha1,
  slugOf,
  TYPE_NAMES,
} from "../../model/lookup.ts";
import type {
  ChangedFile,
  DiffPosition,
  Discussion,
  Item,
  MergeRequest,
  Note,
  ResourceEvent,
  Todo,
} from "../../model/types.ts";
import { visibleNotes } from "../../model/visibility.ts";
import type { Context } from "../../server/exchange.ts";
import {
  renderLabel,
  renderMilestone,
  renderProjectIdentity,
  renderUser,
  renderUserOrNull,
} from "./directory.ts";
import { isoOrNull, renderDiffRefs, renderImport, renderItem } from "./items.ts";

function renderPosition(mr: MergeRequest, { path, oldPath, line, startLine, side, version }: DiffPosition) {
  const lines = (at: number) => ({
    old_line: side === "old" ? at : null,
    new_line: side === "new" ? at : null,
  });
  const end = (at: number) => ({ line_code: `${sha1(path)}_${at}_${at}`, type: side, ...lines(at) });
  return {
    ...renderDiffRefs(mr, version),
    old_path: oldPath,
    new_path: path,
    position_type: "text",
    ...lines(line),
    line_range: startLine === null ? null : { start: end(startLine), end: end(line) },
  };
}

export function renderNote(context: Context, note: Note) {
  const { item, kind, position } = note.discussion;
  return {
    id: note.id,
    type: NOTE_TYPES[kind],
    body: note.body,
    author: renderUser(context, note.author),
    created_at: isoMillis(note.createdAt),
    updated_at: isoMillis(note.updatedAt),
    system: note.action !== null,
    noteable_id: item.id,
    noteable_iid: item.iid,
    noteable_type: TYPE_NAMES[item.type],
    project_id: item.project.id,
    resolvable: isResolvable(note),
    confidential: note.internal,
    internal: note.internal,
    commands_changes: {},
    ...renderImport(note.imported),
    ...(position &&
      item.type === "merge_request" && { commit_id: null, position: renderPosition(item, position) }),
    ...(isResolvable(note) && {
      resolved: note.resolution !== null,
      resolved_by: renderUserOrNull(context, note.resolution?.by),
      resolved_at: isoOrNull(note.resolution?.at),
    }),
  };
}

/** Undefined when the caller can read none of it. */
export function renderDiscussion(context: Context, discussion: Discussion) {
  const notes = visibleNotes(context.viewer, discussion).map((note) => renderNote(context, note));
  if (notes.length === 0) return undefined;
  return { id: discussionId(discussion), individual_note: discussion.kind === "individual", notes };
}

export function renderEvent(context: Context, item: Item, event: ResourceEvent) {
  const common = {
    id: event.id,
    user: renderUserOrNull(context, event.user),
    created_at: isoMillis(event.createdAt),
    resource_type: TYPE_NAMES[item.type],
    resource_id: item.id,
  };
  if (event.kind === "state") {
    const source = event.source && !event.source.deleted ? event.source.id : null;
    return { ...common, source_commit: null, source_merge_request_id: source, state: event.state };
  }
  if (event.kind === "label") {
    return { ...common, label: event.label.deleted ? null : renderLabel(event.label), action: event.action };
  }
  return {
    ...common,
    milestone: renderMilestone(context, event.milestone),
    action: event.action,
    state: event.state,
  };
}

function patch({ path, change }: ChangedFile): string {
  const lines = (sign: string) =>
    Array.from(
      { length: PATCH_LINES },
      (_, row) => `${sign}  const step${row} = await run("${slugOf(path)}", ${row});\n`,
    ).join("");
  if (change === "added") return `@@ -0,0 +1,${PATCH_LINES} @@\n${lines("+")}`;
  if (change === "deleted") return `@@ -1,${PATCH_LINES} +0,0 @@\n${lines("-")}`;
  return `@@ -10,${PATCH_LINES} +10,${PATCH_LINES} @@\n${lines("-")}${lines("+").replaceAll("run", "retry")}`;
}

export const renderDiff = (file: ChangedFile) => ({
  diff: patch(file),
  collapsed: false,
  too_large: false,
  new_path: file.path,
  old_path: file.oldPath ?? file.path,
  a_mode: file.change === "added" ? "0" : "100644",
  b_mode: file.change === "deleted" ? "0" : "100644",
  new_file: file.change === "added",
  renamed_file: file.oldPath !== undefined,
  deleted_file: file.change === "deleted",
  generated_file: false,
});

/** On EE `approved` means that the rules are met, and with no rules they always are. */
export const renderApprovals = (context: Context, mr: MergeRequest) => ({
  user_has_approved: mr.approvals.some(({ user }) => user === context.viewer),
  user_can_approve: false,
  approved: context.edition === "ee" || mr.approvals.length > 0,
  approved_by: mr.approvals.map(({ user, at }) => ({
    user: renderUser(context, user),
    approved_at: isoMillis(at),
  })),
  ...(context.edition === "ee" && {
    id: mr.id,
    iid: mr.iid,
    project_id: mr.project.id,
    title: mr.title,
    description: mr.description,
    state: mr.state,
    created_at: isoMillis(mr.createdAt),
    updated_at: isoMillis(mr.updatedAt),
    approvals_required: 0,
    approvals_left: 0,
    approval_rules_left: [],
    has_approval_rules: false,
  }),
});

export const renderTodo = (context: Context, { target, note, ...todo }: Todo) => ({
  id: todo.id,
  project: renderProjectIdentity(target.project),
  author: renderUser(context, todo.author),
  action_name: todo.action,
  target_type: TYPE_NAMES[target.type],
  target: renderItem(context, target),
  target_url: context.origin + itemPath(target) + (note ? `#note_${note.id}` : ""),
  body: note?.body ?? target.title,
  state: todo.state,
  created_at: isoMillis(todo.createdAt),
  updated_at: isoMillis(todo.updatedAt),
});
