/** Issues and merge requests, in one shape. A field that only the other type has is null or empty. */
import { z } from "zod";
import { date, flag, type ItemType, id, lenient, list, name, nullable, text, time, user } from "./fields.ts";

const itemLabel = z.union([name.transform((value) => ({ id: null, name: value })), z.object({ id, name })]);

const payload = z.object({
  id,
  iid: id,
  title: text,
  description: nullable(text),
  state: name,
  created_at: time,
  updated_at: time,
  closed_at: lenient(time),
  closed_by: lenient(user),
  author: nullable(user),
  assignee: lenient(user),
  assignees: nullable(z.array(user)),
  labels: list(itemLabel),
  milestone: nullable(z.object({ id, title: text })),
  user_notes_count: lenient(z.int()),
  upvotes: lenient(z.int()),
  downvotes: lenient(z.int()),
  web_url: lenient(text),

  issue_type: lenient(text),
  confidential: nullable(z.boolean()),
  due_date: date,
  weight: lenient(z.int()),
  moved_to_id: lenient(id),
  _links: lenient(z.object({ closed_as_duplicate_of: lenient(text) })),

  reviewers: list(user),
  source_branch: lenient(text),
  target_branch: lenient(text),
  draft: flag,
  work_in_progress: flag,
  sha: lenient(text),
  merge_commit_sha: lenient(text),
  squash_commit_sha: lenient(text),
  prepared_at: lenient(time),
  merged_at: lenient(time),
  merge_user: lenient(user),
  merged_by: lenient(user),
  merge_status: lenient(text),
  detailed_merge_status: lenient(text),
});

function duplicateOf(apiUrl: string | null | undefined) {
  const [, projectId, iid] = /\/projects\/(\d{1,15})\/issues\/(\d{1,10})$/.exec(apiUrl ?? "") ?? [];
  return projectId && iid ? { projectId: Number(projectId), iid: Number(iid) } : null;
}

// Spelt out, because a spread of so many fields makes a replay markedly slower.
const itemOf = (type: ItemType) =>
  payload.transform((raw) => ({
    type,
    id: raw.id,
    iid: raw.iid,
    title: raw.title,
    description: raw.description,
    // Old servers have a state of its own for an item that was reopened.
    state: raw.state === "reopened" ? "opened" : raw.state,
    created_at: raw.created_at,
    updated_at: raw.updated_at,
    closed_at: raw.closed_at,
    closed_by: raw.closed_by,
    author: raw.author,
    assignees: raw.assignees ?? (raw.assignee ? [raw.assignee] : []),
    labels: raw.labels,
    milestone: raw.milestone,
    user_notes_count: raw.user_notes_count,
    upvotes: raw.upvotes,
    downvotes: raw.downvotes,
    web_url: raw.web_url,

    issue_type: type === "issue" ? (raw.issue_type ?? "issue") : null,
    confidential: raw.confidential ?? false,
    due_date: raw.due_date,
    weight: raw.weight,
    moved_to_id: raw.moved_to_id,
    duplicate_of: duplicateOf(raw._links?.closed_as_duplicate_of),

    reviewers: raw.reviewers,
    source_branch: raw.source_branch,
    target_branch: raw.target_branch,
    draft: raw.draft || raw.work_in_progress,
    sha: raw.sha,
    merge_commit_sha: raw.merge_commit_sha,
    squash_commit_sha: raw.squash_commit_sha,
    prepared_at: raw.prepared_at,
    merged_at: raw.merged_at,
    // An open merge request has a `merge_user` too, when auto-merge is set.
    merged_by: raw.state === "merged" ? (raw.merge_user ?? raw.merged_by) : null,
    merge_status: raw.detailed_merge_status ?? raw.merge_status,
  }));

export const item = { issue: itemOf("issue"), merge_request: itemOf("merge_request") };

export type Item = z.infer<typeof item.issue>;

export const isOpen = (state: string): boolean => state === "opened" || state === "locked";
