/** Issues and merge requests as list rows. The SQL calls the item `i` and its project `p`. */
import { z } from "zod";
import type { ItemType } from "../../gitlab/fields.ts";
import { type Sql, sql } from "../sql.ts";
import { usernameOf, usernamesOf } from "./user.ts";

export const instant = z.iso.datetime();
export const itemType = z.enum(["issue", "merge_request"]);

export const includeGoneInput = z
  .boolean()
  .default(false)
  .describe("Include items that are no longer on GitLab");

/** The name under which the coverage of each type is reported. */
export const KIND_OF: Record<ItemType, string> = { issue: "issues", merge_request: "merge_requests" };

/** The items of mirrored projects, gone ones included. */
export const FROM_ITEMS = sql`items i join projects p on p.id = i.project_id and p.mirrored`;

export const notGone = (includeGone = false): Sql => (includeGone ? sql`true` : sql`i.gone_at is null`);

export const refOf = (path: Sql, type: Sql, iid: Sql): Sql =>
  sql`(${path} || case ${type} when 'issue' then '#' else '!' end || ${iid})`;

export const ITEM_REF = refOf(sql`p.path`, sql`i.type`, sql`i.iid`);

export const itemRow = z.object({
  type: itemType,
  id: z.int(),
  iid: z.int(),
  ref: z.string(),
  project_id: z.int(),
  project_path: z.string(),
  title: z.string(),
  state: z.string(),
  author: z.string().nullable(),
  assignees: z.array(z.string()),
  labels: z.array(z.string()),
  milestone: z.string().nullable(),
  created_at: instant,
  updated_at: instant,
  closed_at: instant.nullable(),
  web_url: z.string().nullable(),
  gone_at: instant.nullable().describe("When it was found to be no longer on GitLab"),
});

export const ITEM_FIELDS = sql`
  i.type, i.id, i.iid, ${ITEM_REF} as ref, i.project_id, p.path as project_path, i.title, i.state,
  ${usernameOf(sql`i.author_id`)} as author, ${usernamesOf(sql`i.assignee_ids`)} as assignees,
  i.labels, i.milestone, i.created_at, i.updated_at, i.closed_at, i.web_url, i.gone_at`;

const STATUS = sql`(select s.name from statuses s where s.item_type = i.type and s.item_id = i.id)`;

export const issueRow = itemRow.extend({
  issue_type: z.string().nullable(),
  status: z.string().nullable().describe("The work-item status, where GitLab has one"),
  due_date: z.iso.date().nullable(),
  confidential: z.boolean(),
});

export const ISSUE_FIELDS = sql`${ITEM_FIELDS}, i.issue_type, ${STATUS} as status, i.due_date, i.confidential`;

export const mergeRequestRow = itemRow.extend({
  draft: z.boolean(),
  reviewers: z.array(z.string()),
  source_branch: z.string().nullable(),
  target_branch: z.string().nullable(),
  pipeline_status: z.string().nullable(),
  merged_at: instant.nullable(),
});

export const MERGE_REQUEST_FIELDS = sql`${ITEM_FIELDS},
  i.draft, ${usernamesOf(sql`i.reviewer_ids`)} as reviewers, i.source_branch, i.target_branch,
  ${STATUS} as pipeline_status, i.merged_at`;

export type ItemRow = z.infer<typeof itemRow>;
export type IssueRow = z.infer<typeof issueRow>;
export type MergeRequestRow = z.infer<typeof mergeRequestRow>;
