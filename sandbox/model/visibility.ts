import { linkFrom } from "./lookup.ts";
import type { Store } from "./store.ts";
import type { Discussion, Feature, Group, Issue, Item, MergeRequest, Note, Project, User } from "./types.ts";

/** Null is a caller without a token. */
export type Viewer = User | null;

export const canSeeGroup = (viewer: Viewer, group: Group) => viewer !== null || group.visibility === "public";

export const canSeeProject = (viewer: Viewer, project: Project) =>
  viewer ? !project.access.get(viewer)?.lost.has("project") : project.visibility === "public";

export const canUse = (viewer: Viewer, project: Project, feature: Feature) =>
  canSeeProject(viewer, project) &&
  !project.featuresOff.includes(feature) &&
  !(viewer && project.access.get(viewer)?.lost.has(feature));

const isReporter = (viewer: Viewer, project: Project) =>
  viewer !== null && project.access.get(viewer)?.role !== "guest";

export function canSeeItem(viewer: Viewer, item: Item): boolean {
  if (item.deleted) return false;
  if (item.type === "merge_request") return canUse(viewer, item.project, "merge_requests");
  if (!canUse(viewer, item.project, "issues")) return false;
  if (!item.confidential || isReporter(viewer, item.project)) return true;
  return viewer !== null && (item.author === viewer || item.assignees.includes(viewer));
}

export const canSeeNote = (viewer: Viewer, note: Note) =>
  (!note.internal || isReporter(viewer, note.discussion.item.project)) &&
  (!note.about || canSeeItem(viewer, note.about));

export const visibleNotes = (viewer: Viewer, discussion: Discussion) =>
  discussion.notes.filter((note) => canSeeNote(viewer, note));

/** REST leaves out the comments on an MR's commits. */
export const restDiscussions = (item: Item) => item.discussions.filter(({ kind }) => kind !== "commit");

export const visibleLinks = (viewer: Viewer, issue: Issue) =>
  issue.links.map((link) => linkFrom(issue, link)).filter(({ other }) => canSeeItem(viewer, other));

export const visibleCloses = (viewer: Viewer, mr: MergeRequest) =>
  mr.closes.filter((issue) => canSeeItem(viewer, issue));

/** Oldest first, and whether or not their targets can still be read. */
export const todosOf = (store: Store, user: Viewer, state: string) =>
  [...store.todos].filter((todo) => todo.user === user && todo.state === state);
