/** Whose turn it is on an item. */
import { z } from "zod";
import { DAY } from "../../base/duration.ts";
import type { Context } from "../definition.ts";
import { FROM_ITEMS, instant } from "../parts/items.ts";
import { usernameOf } from "../parts/user.ts";
import { type Sql, sql } from "../sql.ts";

const STALE_AFTER = 30 * DAY;

/** Lists are sorted in this order. */
const STATES = ["needs_attention", "not_started", "awaiting_response", "stale", "not_ready"] as const;

export const attention = z.object({
  attention: z.enum(STATES),
  last_comment_by: z.string().nullable(),
  last_comment_at: instant.nullable(),
});

/** Of someone's newest items, this many for each one wanted nearly always hold enough that need attention. */
const FIRST_LOOK = 4;

/** The items `i` that meet a condition, each with its attention state for this user. One beyond `limit` is given. */
export async function withAttention<T>(
  context: Context,
  { fields, where, userId, limit }: { fields: Sql; where: Sql; userId: number; limit: number },
): Promise<(T & z.infer<typeof attention>)[]> {
  const staleBefore = new Date(context.now.getTime() - STALE_AFTER).toISOString();
  const amongNewest = (most: number | null) =>
    context.rows<T & z.infer<typeof attention>>(sql`
    select ${fields}, turn.attention, ${usernameOf(sql`last.author_id`)} as last_comment_by,
      last.created_at as last_comment_at
    from (select i.* from ${FROM_ITEMS} where ${where} order by i.updated_at desc, i.id desc limit ${most}) i
    join projects p on p.id = i.project_id
    left join lateral (
      select n.author_id, n.created_at from (
        select id, author_id, created_at from notes where item_type = i.type and item_id = i.id and not system offset 0
      ) n order by n.created_at desc, n.id desc limit 1
    ) last on true
    cross join lateral (
      select case
        when i.type = 'merge_request' and i.draft and i.reviewer_ids = '{}' then 'not_ready'
        when last.created_at is null then 'not_started'
        when last.author_id is distinct from ${userId}::bigint then 'needs_attention'
        when last.created_at < ${staleBefore}::timestamptz then 'stale'
        else 'awaiting_response'
      end as attention
    ) turn
    order by array_position(${STATES}::text[], turn.attention), i.updated_at desc, i.id desc
    limit ${limit + 1}`);
  // No older item can come before a full list of those that need attention.
  const rows = await amongNewest(FIRST_LOOK * (limit + 1));
  return (rows[limit]?.attention ?? STATES[0]) === STATES[0] ? rows : amongNewest(null);
}
