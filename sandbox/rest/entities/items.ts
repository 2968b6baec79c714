import { isoMillis } from "../../model/clock.ts";
import {
  baseSha,
  fullReference,
  hasUnresolved,
  headSha,
  isDraft,
  itemPath,
  labelNames,
  sha1,
  shortReference,
} from "../../model/lookup.ts";
import type { Issue, Item, MergeRequest, Micros } from "../../model/types.ts";
import { restDiscussions } from "../../model/visibility.ts";
import type { Context } from "../../server/exchange.ts";
import { renderLabel, renderMilestone, renderUser, renderUserOrNull } from "./directory.ts";

export const isoOrNull = (time: Micros | null | undefined) => (time ? isoMillis(time) : null);

const apiUrl = ({ origin }: Context, issue: Issue) =>
  `${origin}/api/v4/projects/${issue.project.id}/issues/${issue.iid}`;

/** Internal notes count, even for a caller who cannot read them. */
const countComments = (item: Item) =>
  restDiscussions(item).reduce((sum, { notes }) => sum + notes.filter((note) => !note.action).length, 0);

const renderCommon = (context: Context, item: Item, labelDetails: boolean) => ({
  id: item.id,
  iid: item.iid,
  project_id: item.project.id,
  title: item.title,
  description: item.description,
  state: item.state,
  created_at: isoMillis(item.createdAt),
  updated_at: isoMillis(item.updatedAt),
  closed_at: isoOrNull(item.closedAt),
  closed_by: renderUserOrNull(context, item.closedBy),
  labels: labelDetails
    ? item.labels.toSorted((a, b) => (a.name < b.name ? -1 : 1)).map(renderLabel)
    : labelNames(item),
  milestone: item.milestone && renderMilestone(context, item.milestone),
  assignees: item.assignees.map((user) => renderUser(context, user)),
  assignee: renderUserOrNull(context, item.assignees[0]),
  author: renderUser(context, item.author),
  user_notes_count: countComments(item),
  upvotes: 0,
  downvotes: 0,
  discussion_locked: null,
  web_url: context.origin + itemPath(item),
  time_stats: {
    time_estimate: 0,
    total_time_spent: 0,
    human_time_estimate: null,
    human_total_time_spent: null,
  },
  task_completion_status: { count: 0, completed_count: 0 },
});

const renderOrigin = (item: Item, imported: boolean) => ({
  references: { short: shortReference(item), relative: shortReference(item), full: fullReference(item) },
  ...renderImport(imported),
});

export const renderImport = (imported: boolean) => ({
  imported,
  imported_from: imported ? "github" : "none",
});

export const renderBasicIssue = (context: Context, issue: Issue, labelDetails = false) =>
  Object.assign(renderCommon(context, issue, labelDetails), {
    type: issue.issueType.toUpperCase(),
    issue_type: issue.issueType,
    confidential: issue.confidential,
    due_date: issue.dueDate,
    merge_requests_count: issue.closers.filter((mr) => !mr.deleted).length,
    ...(context.edition === "ee" && { weight: null, blocking_issues_count: 0 }),
  });

export function renderIssue(context: Context, issue: Issue, labelDetails = false) {
  const { movedTo, duplicateOf } = issue;
  const self = apiUrl(context, issue);
  return Object.assign(renderBasicIssue(context, issue, labelDetails), renderOrigin(issue, issue.imported), {
    has_tasks: false,
    severity: "UNKNOWN",
    moved_to_id: movedTo && !movedTo.deleted ? movedTo.id : null,
    service_desk_reply_to: null,
    _links: {
      self,
      notes: `${self}/notes`,
      award_emoji: `${self}/award_emoji`,
      project: `${context.origin}/api/v4/projects/${issue.project.id}`,
      closed_as_duplicate_of: duplicateOf && !duplicateOf.deleted ? apiUrl(context, duplicateOf) : null,
    },
    ...(context.edition === "ee" && { epic_iid: null, epic: null, iteration: null }),
  });
}

function detailedMergeStatus(mr: MergeRequest): string {
  if (mr.state !== "opened") return "not_open";
  if (isDraft(mr)) return "draft_status";
  return hasUnresolved(mr) ? "discussions_not_resolved" : "mergeable";
}

const renderMergeRequest = (context: Context, mr: MergeRequest, labelDetails = false) =>
  Object.assign(renderCommon(context, mr, labelDetails), renderOrigin(mr, false), {
    merged_by: renderUserOrNull(context, mr.mergedBy),
    merge_user: renderUserOrNull(context, mr.mergedBy),
    merged_at: isoOrNull(mr.mergedAt),
    target_branch: mr.targetBranch,
    source_branch: mr.sourceBranch,
    reviewers: mr.reviewers.map((user) => renderUser(context, user)),
    source_project_id: mr.project.id,
    target_project_id: mr.project.id,
    draft: isDraft(mr),
    work_in_progress: isDraft(mr),
    merge_when_pipeline_succeeds: false,
    merge_status: "can_be_merged",
    detailed_merge_status: detailedMergeStatus(mr),
    merge_after: null,
    sha: headSha(mr),
    merge_commit_sha: mr.state === "merged" ? sha1(`merge ${mr.id}`) : null,
    squash_commit_sha: null,
    should_remove_source_branch: null,
    force_remove_source_branch: true,
    prepared_at: isoMillis(mr.createdAt),
    reference: shortReference(mr),
    squash: false,
    squash_on_merge: false,
    has_conflicts: false,
    blocking_discussions_resolved: !hasUnresolved(mr),
  });

export const renderDiffRefs = (mr: MergeRequest, version = mr.version) => ({
  base_sha: baseSha(mr),
  start_sha: baseSha(mr),
  head_sha: headSha(mr, version),
});

export function renderMergeRequestDetail(context: Context, mr: MergeRequest) {
  const pipeline = mr.pipeline && {
    ...mr.pipeline,
    project_id: mr.project.id,
    sha: headSha(mr),
    ref: mr.sourceBranch,
    source: "push",
    web_url: `${context.origin}/${mr.project.path}/-/pipelines/${mr.pipeline.id}`,
  };
  return Object.assign(renderMergeRequest(context, mr), {
    subscribed: false,
    changes_count: mr.files.length > 0 ? String(mr.files.length) : null,
    pipeline,
    head_pipeline: pipeline,
    diff_refs: renderDiffRefs(mr),
    merge_error: null,
    first_contribution: false,
    user: { can_merge: false },
  });
}

export const renderItem = (context: Context, item: Item, labelDetails = false) =>
  item.type === "issue"
    ? renderIssue(context, item, labelDetails)
    : renderMergeRequest(context, item, labelDetails);
