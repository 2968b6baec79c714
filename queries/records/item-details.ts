import { z } from "zod";
import { type Context, defineQuery } from "../definition.ts";
import { warnOfCoverage } from "../parts/coverage.ts";
import { edgesOf } from "../parts/edges.ts";
import {
  FROM_ITEMS,
  ISSUE_FIELDS,
  includeGoneInput,
  issueRow,
  KIND_OF,
  MERGE_REQUEST_FIELDS,
  mergeRequestRow,
} from "../parts/items.ts";
import { linkedItem, linkFrom } from "../parts/links.ts";
import { projectInput } from "../parts/project.ts";
import { type FoundItem, resolveItem } from "../parts/ref.ts";
import {
  DISCUSSION_FIELDS,
  type DiscussionRow,
  FROM_DISCUSSIONS,
  thread,
  withNotes,
} from "../parts/threads.ts";
import { usernameOf, usernamesOf } from "../parts/user.ts";
import { type Sql, sql } from "../sql.ts";
import { ITEM_TRIMMING } from "./item-lists.ts";

const text = z.string().nullable();

const common = {
  description: text,
  closed_by: text,
  upvotes: z.int().nullable(),
  downvotes: z.int().nullable(),
  user_note_count: z.int(),
  discussions: z.array(thread),
};

const detailInput = (example: string) =>
  z.object({
    ref: z.string().describe(`Its number, a reference such as ${example}, or its URL`),
    project: projectInput,
    include_gone: includeGoneInput,
  });

async function linksOf(context: Context, item: FoundItem): Promise<z.infer<typeof linkedItem>[]> {
  const edges = await edgesOf(context, [item]);
  return edges.filter(({ type }) => type !== "mentioned").map((edge) => linkFrom(item, edge));
}

async function detail<T>(context: Context, item: FoundItem, fields: Sql, kinds: string[]) {
  await warnOfCoverage(context, [KIND_OF[item.type], "discussions", ...kinds], item.project_id);
  if (item.gone_at) context.warn(`${item.ref} is no longer on GitLab. This is its last known state.`);
  const isIt = sql`i.type = ${item.type} and i.id = ${item.id}`;
  const [row] = await context.lookUp<object>(sql`
    select ${fields}, i.description, ${usernameOf(sql`i.closed_by_id`)} as closed_by, i.upvotes, i.downvotes
    from ${FROM_ITEMS} where ${isIt}`);
  const threads = await context.lookUp<DiscussionRow>(sql`
    select ${DISCUSSION_FIELDS} from ${FROM_DISCUSSIONS} where ${isIt}
    order by d.first_note_at, d.first_note_id`);
  const user_note_count = threads.reduce((sum, each) => sum + each.user_note_count, 0);
  return { ...row, user_note_count, discussions: await withNotes(context, threads) } as T;
}

const issueDetail = issueRow.extend({
  ...common,
  weight: z.int().nullable(),
  closing_merge_requests: z.array(linkedItem),
  linked_items: z.array(linkedItem),
});

export const issue = defineQuery({
  name: "issue",
  summary: "Show an issue with its links and threads",
  route: "/projects/{project}/issues/{iid}",
  command: {
    name: "issues",
    argument: "ref",
    examples: ["labbook issues group/project#42", "labbook issues 42 -p project"],
  },
  input: detailInput("group/proj#42"),
  output: issueDetail,
  pastOf: "issue",
  ...ITEM_TRIMMING,
  async run(input, context) {
    const item = await resolveItem(context, input, "issue");
    const links = await linksOf(context, item);
    const data = await detail<z.infer<typeof issueDetail>>(context, item, sql`${ISSUE_FIELDS}, i.weight`, [
      "links",
      "closes",
    ]);
    const closing_merge_requests = links.filter(({ relation }) => relation === "closed_by");
    const linked_items = links.filter(({ relation }) => relation !== "closed_by");
    return { data: { ...data, closing_merge_requests, linked_items } };
  },
});

export const changedFile = z.object({
  path: z.string(),
  old_path: z.string(),
  change: z.enum(["added", "modified", "renamed", "deleted"]),
});

const mergeRequestDetail = mergeRequestRow.extend({
  ...common,
  approvers: z.array(z.string()),
  merge_status: text,
  merged_by: text,
  sha: text,
  merge_commit_sha: text,
  squash_commit_sha: text,
  files: z.array(changedFile),
  closes_issues: z.array(linkedItem),
});

const MERGE_FIELDS = sql`${MERGE_REQUEST_FIELDS},
  ${usernamesOf(sql`array(select a.user_id from approvals a where a.item_type = i.type and a.item_id = i.id)`)} as approvers,
  i.merge_status, ${usernameOf(sql`i.merged_by_id`)} as merged_by, i.sha, i.merge_commit_sha, i.squash_commit_sha`;

export const mergeRequest = defineQuery({
  name: "merge_request",
  summary: "Show a merge request with its files, approvals and threads",
  route: "/projects/{project}/merge_requests/{iid}",
  command: {
    name: "mrs",
    argument: "ref",
    examples: ["labbook mrs 'group/project!7'", "labbook mrs 7 -p project"],
  },
  input: detailInput("group/proj!7"),
  output: mergeRequestDetail,
  pastOf: "merge_request",
  ...ITEM_TRIMMING,
  async run(input, context) {
    const item = await resolveItem(context, input, "merge_request");
    const data = await detail<z.infer<typeof mergeRequestDetail>>(context, item, MERGE_FIELDS, [
      "files",
      "approvals",
      "closes",
    ]);
    const files = await context.lookUp<z.infer<typeof changedFile>>(sql`
      select new_path as path, old_path, change from files
      where item_type = ${item.type} and item_id = ${item.id}
      order by new_path collate "C", change`);
    const closes_issues = (await linksOf(context, item)).filter(({ relation }) => relation === "closes");
    return { data: { ...data, files, closes_issues } };
  },
});
