import { isoSeconds } from "../model/clock.ts";
import {
  baseSha,
  discussionId,
  headSha,
  isResolvable,
  itemPath,
  NOTE_TYPES,
  reference,
  sha1,
} from "../model/lookup.ts";
import type { Discussion, Issue, Item, Note, ResourceEvent, User } from "../model/types.ts";
import { visibleNotes } from "../model/visibility.ts";
import type { Context } from "../server/exchange.ts";
import { connection, type PageArguments } from "./connection.ts";

const NOTES_PER_PAGE = 200;
const SYNTHETIC_CLASSES = { state: "StateNote", label: "LabelNote", milestone: "MilestoneNote" };

export const gid = (type: string, id: number | string) => `gid://gitlab/${type}/${id}`;

export const userNode = ({ id, username, name, bot }: User) => ({ id: gid("User", id), username, name, bot });

function positionNode({ item, position }: Discussion) {
  if (!position || item.type === "issue") return null;
  return {
    oldPath: position.oldPath,
    newPath: position.path,
    oldLine: position.side === "old" ? position.line : null,
    newLine: position.side === "new" ? position.line : null,
    positionType: "text",
    diffRefs: { baseSha: baseSha(item), startSha: baseSha(item), headSha: headSha(item, position.version) },
  };
}

function noteNode({ origin }: Context, note: Note) {
  const { item, kind } = note.discussion;
  const onCommit = kind === "commit" && item.type === "merge_request";
  const page = onCommit ? `/${item.project.path}/-/commit/${headSha(item, 1)}` : itemPath(item);
  return {
    id: gid(NOTE_TYPES[kind] ?? "Note", note.id),
    body: note.body,
    system: note.action !== null,
    internal: note.internal,
    createdAt: () => isoSeconds(note.createdAt),
    updatedAt: () => isoSeconds(note.updatedAt),
    resolvable: isResolvable(note),
    resolved: note.resolution !== null,
    resolvedAt: note.resolution && isoSeconds(note.resolution.at),
    resolvedBy: note.resolution && userNode(note.resolution.by),
    url: `${origin}${page}#note_${note.id}`,
    author: userNode(note.author),
    position: positionNode(note.discussion),
    systemNoteMetadata: note.action && { id: gid("SystemNoteMetadata", note.id), action: note.action },
  };
}

function discussionNode(context: Context, discussion: Discussion) {
  const notes = visibleNotes(context.viewer, discussion);
  if (notes.length === 0) return undefined;
  return {
    id: () => gid("Discussion", discussionId(discussion)),
    resolvable: notes.some(isResolvable),
    resolved: notes.every((note) => note.resolution),
    notes: (page: PageArguments) =>
      connection(notes, page, (note) => noteNode(context, note), NOTES_PER_PAGE),
  };
}

export const discussionsOf = (context: Context, item: Item, page: PageArguments) =>
  connection(item.discussions, page, (discussion) => discussionNode(context, discussion));

function syntheticBody(issue: Issue, event: ResourceEvent): string {
  if (event.kind === "state") {
    return event.source ? `closed with merge request ${reference(event.source, issue.project)}` : event.state;
  }
  if (event.kind === "milestone") {
    return `${event.action === "add" ? "changed milestone to" : "removed milestone"} %${event.milestone.iid}`;
  }
  const label = event.label.deleted ? "1 deleted" : `~${event.label.id}`;
  return `${event.action === "add" ? "added" : "removed"} ${label} label`;
}

/** A synthetic note is text with a SHA-1 for an id, from which the resource event's own id cannot be had. */
function syntheticNode({ origin }: Context, issue: Issue, event: ResourceEvent) {
  const id = sha1(`${event.kind} event ${event.id}`);
  const note = {
    id: gid(SYNTHETIC_CLASSES[event.kind], id),
    body: () => syntheticBody(issue, event),
    system: true,
    internal: false,
    createdAt: () => isoSeconds(event.createdAt),
    updatedAt: () => isoSeconds(event.createdAt),
    resolvable: false,
    resolved: false,
    url: `${origin}${itemPath(issue)}#note_${id}`,
    author: event.user && userNode(event.user),
  };
  return {
    id: gid("Discussion", id),
    resolvable: false,
    resolved: false,
    notes: (page: PageArguments) => connection([note], page, (only) => only),
  };
}

/** Only the work-item notes widget mixes resource events in with the stored notes. */
export function timelineOf(context: Context, issue: Issue, page: PageArguments & { filter: string }) {
  const stored = issue.discussions.filter(
    ({ notes }) => page.filter !== (notes[0]?.action ? "ONLY_COMMENTS" : "ONLY_ACTIVITY"),
  );
  const time = (row: Discussion | ResourceEvent) =>
    ("notes" in row ? row.notes[0]?.createdAt : row.createdAt) ?? 0;
  const rows = [...stored, ...(page.filter === "ONLY_COMMENTS" ? [] : issue.events)].sort(
    (a, b) => time(a) - time(b),
  );
  return connection(rows, page, (row) =>
    "notes" in row ? discussionNode(context, row) : syntheticNode(context, issue, row),
  );
}
