import { z } from "zod";
import type { Context } from "../definition.ts";
import { cut } from "../parts/cut.ts";
import {
  FROM_ITEMS,
  ISSUE_FIELDS,
  type IssueRow,
  issueRow,
  MERGE_REQUEST_FIELDS,
  type MergeRequestRow,
  mergeRequestRow,
} from "../parts/items.ts";
import { openThread, openThreads, THREAD_COMMENTS } from "../parts/open-threads.ts";
import { inProject } from "../parts/project.ts";
import { type TimeInput, within } from "../parts/time.ts";
import { allOf, type Sql, sql } from "../sql.ts";
import { IS_OPEN, rolesOf } from "./own-items.ts";

export const workload = z.object({
  issues: z.array(issueRow).describe("Open, and assigned to the user"),
  merge_requests: z.array(mergeRequestRow).describe("Open, and written by the user"),
  reviews: z.array(mergeRequestRow).describe("Open, with the user as a reviewer"),
  discussions: z.array(openThread).describe("Unresolved threads"),
});

interface ThreadOptions extends TimeInput {
  projectId: number | undefined;
  includeClosed: boolean;
  limit: number;
}

/** Unresolved threads with a comment in the time given, by this user if one is named. */
export async function activeThreads(context: Context, options: ThreadOptions, userId?: number) {
  const comment = allOf(
    within(sql`n.created_at`, options, context.now),
    userId !== undefined && sql`n.author_id = ${userId}::bigint`,
  );
  const where = allOf(
    options.includeClosed ? sql`i.gone_at is null` : IS_OPEN,
    sql`exists (select from ${THREAD_COMMENTS} and ${comment})`,
  );
  const among = allOf(
    inProject(sql`d.project_id`, options.projectId),
    // These two follow from the comment, and let an index find the threads.
    userId !== undefined && sql`d.commenter_ids @> array[${userId}::bigint]`,
    within(sql`d.last_note_at`, { since: options.since }, context.now),
  );
  return cut(context, await openThreads(context, where, options.limit, among), options.limit, "threads");
}

export async function workloadOf(
  context: Context,
  userId: number,
  options: ThreadOptions,
): Promise<z.infer<typeof workload>> {
  async function list<T>(fields: Sql, role: Sql, what: string): Promise<T[]> {
    const rows = await context.rows<T>(sql`
      select ${fields} from ${FROM_ITEMS}
      where ${allOf(role, IS_OPEN, inProject(sql`i.project_id`, options.projectId), within(sql`i.updated_at`, options, context.now))}
      order by i.updated_at desc, i.id desc
      limit ${options.limit + 1}`);
    return cut(context, rows, options.limit, what);
  }
  const roles = rolesOf(userId);
  return {
    issues: await list<IssueRow>(ISSUE_FIELDS, roles.issues, "issues"),
    merge_requests: await list<MergeRequestRow>(MERGE_REQUEST_FIELDS, roles.merge_requests, "merge requests"),
    reviews: await list<MergeRequestRow>(MERGE_REQUEST_FIELDS, roles.reviews, "reviews"),
    discussions: await activeThreads(context, options, userId),
  };
}
