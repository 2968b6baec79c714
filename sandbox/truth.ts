import { isoMillis } from "./model/clock.ts";
import { discussionId, itemsOf, labelNames, labelsOf, milestonesOf } from "./model/lookup.ts";
import type { Store } from "./model/store.ts";
import type { Item, User } from "./model/types.ts";
import {
  canSeeItem,
  canSeeProject,
  restDiscussions,
  todosOf,
  type Viewer,
  visibleCloses,
  visibleLinks,
  visibleNotes,
} from "./model/visibility.ts";

const byId = <T extends { id: number }>(rows: Iterable<T>) => [...new Set(rows)].sort((a, b) => a.id - b.id);

const usernames = (users: User[]) => users.map((user) => user.username).sort();

/** Issues and merge requests number their ids separately, so an id alone names neither. */
const itemKey = (item: Item) => ({ item_type: item.type, item_id: item.id });

function itemRow(item: Item) {
  const [issue, mr] = item.type === "issue" ? [item, null] : [null, item];
  return {
    type: item.type,
    id: item.id,
    iid: item.iid,
    project_id: item.project.id,
    title: item.title,
    description: item.description,
    state: item.state,
    author: item.author.username,
    assignees: usernames(item.assignees),
    reviewers: usernames(mr?.reviewers ?? []),
    labels: labelNames(item),
    milestone: item.milestone?.title ?? null,
    updated_at: isoMillis(item.updatedAt),
    confidential: issue?.confidential ?? false,
    status: issue?.status ?? null,
    pipeline: mr?.pipeline?.status ?? null,
  };
}

const noteRows = (viewer: Viewer, item: Item) =>
  restDiscussions(item).flatMap((discussion) =>
    visibleNotes(viewer, discussion).map((note) => ({
      id: note.id,
      discussion_id: discussionId(discussion),
      ...itemKey(item),
      author: note.author.username,
      body: note.body,
      system: note.action !== null,
      resolved: note.resolution !== null,
    })),
  );

/**
 * What a perfect mirror would hold for one user, or with `null` all that is public.
 * Rows are sorted by id; items by type first, resource events by kind first, files by path within an MR.
 */
export function truth(world: Store, username: string | null = world.viewer.username) {
  const viewer = username === null ? null : world.users.get(username.toLowerCase());
  if (viewer === undefined) throw new Error(`There is no user ${username}. Add one with world.addUser().`);
  const projects = byId(world.projects.values()).filter((project) => canSeeProject(viewer, project));
  const visible = byId(projects.flatMap(itemsOf)).filter((item) => canSeeItem(viewer, item));
  const issues = visible.filter((item) => item.type === "issue");
  const mrs = visible.filter((item) => item.type === "merge_request");
  const items = [...issues, ...mrs];
  const events = items.flatMap((item) => item.events.map(({ kind, id }) => ({ kind, id, ...itemKey(item) })));
  return {
    projects: projects.map(({ id, path }) => ({ id, path })),
    labels: byId(projects.flatMap(labelsOf)).map(({ id, name }) => ({ id, name })),
    milestones: byId(projects.flatMap(milestonesOf)).map(({ id, title }) => ({ id, title })),
    items: items.map(itemRow),
    notes: byId(items.flatMap((item) => noteRows(viewer, item))),
    resourceEvents: events.sort((a, b) => a.kind.localeCompare(b.kind) || a.id - b.id),
    /** One row for each end of a link. */
    links: issues.flatMap((issue) =>
      visibleLinks(viewer, issue).map(({ link, other, type }) => ({
        issue_id: issue.id,
        id: link.id,
        target_id: other.id,
        type,
      })),
    ),
    closes: mrs.flatMap((mr) =>
      byId(visibleCloses(viewer, mr)).map((issue) => ({ merge_request_id: mr.id, issue_id: issue.id })),
    ),
    files: mrs.flatMap((mr) =>
      mr.files.map(({ path, oldPath = path }) => ({ merge_request_id: mr.id, path, old_path: oldPath })),
    ),
    approvers: mrs.flatMap((mr) =>
      usernames(mr.approvals.map(({ user }) => user)).map((name) => ({
        merge_request_id: mr.id,
        username: name,
      })),
    ),
    todos: todosOf(world, viewer, "pending")
      .filter((todo) => canSeeItem(viewer, todo.target))
      .map((todo) => ({ id: todo.id, action: todo.action, ...itemKey(todo.target) })),
  };
}
