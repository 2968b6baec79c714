import { createHash } from "node:crypto";
import type { Store } from "./store.ts";
import type {
  Collection,
  Discussion,
  Group,
  Issue,
  Item,
  Link,
  LinkType,
  MergeRequest,
  Note,
  Project,
} from "./types.ts";

export const DEFAULT_BRANCH = "main";

/** How many lines the invented patch of every changed file adds, removes or replaces. */
export const PATCH_LINES = 8;

export const collectionOf = (project: Project, type: Item["type"]): Collection<Item> =>
  type === "issue" ? project.issues : project.mergeRequests;

export const itemsOf = (project: Project): Item[] => [
  ...project.issues.byIid.values(),
  ...project.mergeRequests.byIid.values(),
];

export const allItems = (store: Store) => [...store.projects.values()].flatMap(itemsOf);

export const notesOf = (item: Item) => item.discussions.flatMap((discussion) => discussion.notes);

/** The project or group, then each group above it. */
export const lineage = (owner: Group | Project): (Group | Project)[] =>
  owner.parent ? [owner, ...lineage(owner.parent)] : [owner];

export const labelsOf = (project: Project) => lineage(project).flatMap((owner) => owner.labels);

export const milestonesOf = (project: Project) => lineage(project).flatMap((owner) => owner.milestones);

export const labelNames = (item: Item) => item.labels.map((label) => label.name).sort();

export const slugOf = (path: string) => path.slice(path.lastIndexOf("/") + 1);

export const shortReference = (item: Item) => `${item.type === "issue" ? "#" : "!"}${item.iid}`;

export const fullReference = (item: Item) => item.project.path + shortReference(item);

/** The shortest reference that means `item` when written in `from`. */
export function reference(item: Item, from: Project): string {
  if (item.project === from) return shortReference(item);
  if (item.project.parent !== from.parent) return fullReference(item);
  return slugOf(item.project.path) + shortReference(item);
}

export const itemPath = (item: Item) => `/${item.project.path}/-/${item.type}s/${item.iid}`;

export const sha1 = (text: string) => createHash("sha1").update(text).digest("hex");

export const discussionId = (discussion: Discussion) => sha1(`discussion ${discussion.id}`);

export const headSha = (mr: MergeRequest, version = mr.version) => sha1(`head ${mr.id} ${version}`);

export const baseSha = (mr: MergeRequest) => sha1(`base ${mr.id}`);

export const isDraft = (mr: MergeRequest) => /^(draft:|\[draft\]|\(draft\))/i.test(mr.title);

export const isResolvable = ({ action, discussion }: Note) =>
  action === null && (discussion.kind === "thread" || discussion.kind === "diff");

export const hasUnresolved = (item: Item) =>
  item.discussions.some(({ notes }) => notes.some((note) => isResolvable(note) && !note.resolution));

export const TYPE_NAMES = { issue: "Issue", merge_request: "MergeRequest" };

export const NOTE_TYPES = { individual: null, commit: null, thread: "DiscussionNote", diff: "DiffNote" };

const INVERSE = { relates_to: "relates_to", blocks: "is_blocked_by", is_blocked_by: "blocks" } as const;

/** A link as seen from one of its ends. */
export function linkFrom(issue: Issue, link: Link): { link: Link; other: Issue; type: LinkType } {
  return link.source === issue
    ? { link, other: link.target, type: link.type }
    : { link, other: link.source, type: INVERSE[link.type] };
}

export const STATUS_CATEGORIES = {
  "To do": "TO_DO",
  "In progress": "IN_PROGRESS",
  Done: "DONE",
  "Won't do": "CANCELED",
  Duplicate: "CANCELED",
} satisfies Record<Issue["status"], string>;
