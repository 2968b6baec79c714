/** What makes an item `i` someone's. */
import { type Sql, sql } from "../sql.ts";

export const IS_OPEN = sql`i.state in ('opened', 'locked') and i.gone_at is null`;

export function rolesOf(userId: number): Record<"issues" | "merge_requests" | "reviews" | "any", Sql> {
  const user = sql`${userId}::bigint`;
  const isAssigned = sql`i.assignee_ids @> array[${user}]`;
  const isAuthor = sql`i.author_id = ${user}`;
  const reviews = sql`i.type = 'merge_request' and i.reviewer_ids @> array[${user}]`;
  return {
    issues: sql`i.type = 'issue' and ${isAssigned}`,
    merge_requests: sql`i.type = 'merge_request' and ${isAuthor}`,
    reviews,
    any: sql`(${isAuthor} or ${isAssigned} or (${reviews}))`,
  };
}
