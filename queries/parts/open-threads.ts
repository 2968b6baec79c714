/** Unresolved threads, with who is in them and how they began. */
import { z } from "zod";
import type { Context } from "../definition.ts";
import { allOf, type Sql, sql } from "../sql.ts";
import { excerptOf, LONGEST_EXCERPT } from "./excerpt.ts";
import { instant } from "./items.ts";
import { DISCUSSION_FIELDS, discussionRow, withParent } from "./threads.ts";
import { usernamesOf } from "./user.ts";

export const openThread = discussionRow.extend({
  participants: z.array(z.string()),
  last_comment_at: instant,
  excerpt: z.string().describe("The start of the first comment"),
});

export type OpenThread = z.infer<typeof openThread>;

/** What follows `from` for the comments `n` of a discussion `d`. */
export const THREAD_COMMENTS = sql`notes n
  where n.item_type = d.item_type and n.item_id = d.item_id and n.discussion_id = d.id and not n.system`;

/** Of the last active threads, this many for each one wanted nearly always hold enough that are on open items. */
const FIRST_LOOK = 25;

/**
 * The last active first. One more than `limit` is given where there is one. Give `among`, a condition on
 * the thread alone, where `where` may hold for very many: the newest of those are then tried first.
 */
export async function openThreads(
  context: Context,
  where: Sql,
  limit: number,
  among?: Sql,
): Promise<OpenThread[]> {
  const isOpen = allOf(sql`d.resolvable and not d.resolved and d.user_note_count > 0`, among);
  const newestFirst = sql`order by d.last_note_at desc, d.first_note_id desc`;
  const read = (threads: Sql) =>
    context.rows<OpenThread>(sql`
      select ${DISCUSSION_FIELDS}, ${usernamesOf(sql`array(select n.author_id from ${THREAD_COMMENTS})`)} as participants,
        (select max(n.created_at) from ${THREAD_COMMENTS}) as last_comment_at,
        (select left(n.body, ${LONGEST_EXCERPT + 1}) from ${THREAD_COMMENTS} order by n.created_at, n.id limit 1) as excerpt
      from ${withParent(threads, sql`d`)} where ${where} ${newestFirst} limit ${limit + 1}`);
  const all = sql`select * from discussions d where ${isOpen}`;
  const first = among ? await read(sql`(${all} ${newestFirst} limit ${FIRST_LOOK * (limit + 1)})`) : [];
  const rows = first.length > limit ? first : await read(sql`(${all})`);
  return rows.map((row) => ({ ...row, excerpt: excerptOf(row.excerpt) }));
}
