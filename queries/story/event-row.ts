/** Something that happened to an item, as `timeline`, `explain` and `me` tell it. */
import { z } from "zod";
import type { Context } from "../definition.ts";
import { excerptOf, LONGEST_EXCERPT } from "../parts/excerpt.ts";
import { ITEM_REF, instant } from "../parts/items.ts";
import { FROM_NOTES } from "../parts/threads.ts";
import { usernameOf } from "../parts/user.ts";
import { type Sql, sql } from "../sql.ts";

/** Events of one moment are told in this order. */
const EVENT_TYPES = [
  "created",
  "labels",
  "milestone",
  "assignees",
  "reviewers",
  "comment",
  "reference",
  "approved",
  "merged",
  "closed",
  "reopened",
] as const;

const names = z.array(z.string().nullable());

export const eventRow = z.object({
  created_at: instant,
  type: z.enum(EVENT_TYPES),
  ref: z.string(),
  actor: z.string().nullable().describe("Null where GitLab names nobody, as for a deleted user"),
  summary: z.string().describe("What the actor did, in a few words"),
  web_url: z.string().nullable(),
  added: names.optional().describe("Labels, a milestone or users. A deleted one is null"),
  removed: names.optional(),
  other: z.string().optional().describe("The item at a reference's other end, or that closed this one"),
  excerpt: z.string().optional().describe("The start of a comment"),
  note_id: z.int().optional(),
  discussion_id: z.string().optional(),
});

export type EventRow = z.infer<typeof eventRow>;

const compare = (a: string, b: string) => (a < b ? -1 : a > b ? 1 : 0);

/** GraphQL's times have whole seconds, so a comment can seem older than the item that it is on. */
const momentOf = ({ type, created_at }: EventRow) =>
  type === "created" ? `${created_at.slice(0, 19)}.000Z` : created_at;

const rankOf = ({ type }: EventRow) => EVENT_TYPES.indexOf(type === "reopened" ? "closed" : type);

export const inTimeOrder = (a: EventRow, b: EventRow): number =>
  compare(momentOf(a), momentOf(b)) ||
  rankOf(a) - rankOf(b) ||
  compare(a.ref, b.ref) ||
  (a.note_id ?? 0) - (b.note_id ?? 0);

/** The comments `n` that meet a condition, as events. */
export async function commentEvents(context: Context, where: Sql): Promise<EventRow[]> {
  const rows = await context.rows<EventRow & { excerpt: string }>(sql`
    select n.created_at, 'comment' as type, ${ITEM_REF} as ref, ${usernameOf(sql`n.author_id`)} as actor,
      'commented' || coalesce(' on ' || coalesce(n.new_path, n.old_path), '') as summary,
      i.web_url || '#note_' || n.id as web_url, left(n.body, ${LONGEST_EXCERPT + 1}) as excerpt,
      n.id as note_id, n.discussion_id
    from ${FROM_NOTES}
    where not n.system and ${where}`);
  return rows.map((row) => ({ ...row, excerpt: excerptOf(row.excerpt) }));
}
