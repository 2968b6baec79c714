/** Todos as rows. The SQL calls the todo `t`, and its project `p` where that is mirrored. */
import { z } from "zod";
import { joined, sql } from "../sql.ts";
import { instant } from "./items.ts";
import { usernameOf } from "./user.ts";

const GROUPS = ["assignments", "reviews", "mentions", "approvals", "build_problems", "other"] as const;

const GROUP_OF: Record<string, (typeof GROUPS)[number]> = {
  assigned: "assignments",
  review_requested: "reviews",
  review_submitted: "reviews",
  mentioned: "mentions",
  directly_addressed: "mentions",
  approval_required: "approvals",
  added_approver: "approvals",
  build_failed: "build_problems",
  unmergeable: "build_problems",
  merge_train_removed: "build_problems",
};

const cases = Object.entries(GROUP_OF).map(([action, group]) => sql`when ${action} then ${group}`);
const GROUP = sql`case t.action ${joined(cases, " ")} else 'other' end`;

/** Sorts todos by group. */
export const TODO_RANK = sql`array_position(${GROUPS}::text[], ${GROUP})`;

export const FROM_TODOS = sql`todos t left join projects p on p.id = t.project_id and p.mirrored`;

const text = z.string().nullable();

export const todoRow = z.object({
  id: z.int(),
  action: z.string(),
  group: z.enum(GROUPS),
  target_type: z.string(),
  ref: text.describe("Where the target is an issue or a merge request"),
  target_title: text,
  target_url: text,
  body: text,
  author: text,
  project_id: z.int().nullable(),
  project_path: text,
  external: z.boolean().describe("It is outside the mirrored projects"),
  created_at: instant.nullable(),
});

export const TODO_FIELDS = sql`t.id, t.action, ${GROUP} as "group", t.target_type,
  coalesce(p.path, t.project_path)
    || case when t.target_type in ('Issue', 'WorkItem') then '#' when t.target_type = 'MergeRequest' then '!' end
    || t.target_iid as ref,
  t.target_title, t.target_url, t.body, ${usernameOf(sql`t.author_id`)} as author, t.project_id,
  coalesce(p.path, t.project_path) as project_path, p.id is null as external, t.created_at`;
