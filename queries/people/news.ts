/** What is new for a user after a log position. It goes by when labbook saw a thing, not by when it was made. */
import { z } from "zod";
import { CHANGES } from "../audit/changes-rows.ts";
import type { Context } from "../definition.ts";
import type { ItemId } from "../parts/edges.ts";
import { excerptOf } from "../parts/excerpt.ts";
import { FROM_ITEMS, ITEM_REF, instant } from "../parts/items.ts";
import { inProject } from "../parts/project.ts";
import { type User, usernameOf } from "../parts/user.ts";
import { type Sql, sql } from "../sql.ts";
import { itemEvents } from "../story/item-events.ts";
import { fromMention, ITEM_TEXT, mayMention, mentions } from "./mentions.ts";
import { rolesOf } from "./own-items.ts";

const newsRow = z.object({
  type: z.enum(["comment", "mention", "assignment", "review_request"]),
  ref: z.string(),
  title: z.string(),
  actor: z.string().nullable(),
  created_at: instant,
  position: z.int().describe("The log position at which it was first seen"),
  excerpt: z.string().nullable(),
  note_id: z.int().nullable(),
  discussion_id: z.string().nullable(),
  web_url: z.string().nullable(),
});

type NewsRow = z.infer<typeof newsRow>;

export const news = z.object({
  log_id: z.string().nullable().describe("The log that the positions belong to"),
  after: z.int().nullable().describe("Null on a first check, which lists nothing"),
  next_after: z.int().describe("What to pass as `after` next time"),
  has_more: z.boolean().describe("The list was cut at next_after"),
  events: z.array(newsRow).describe("The newest first"),
});

interface Candidate extends NewsRow {
  item: ItemId;
  is_edit: boolean;
  is_own_item: boolean;
  /** The text before an edit. */
  before: string | null;
}

/** However low the limit, a check takes in this many, so that a day's news are not dealt out in bits. */
const LEAST = 100;
/** In recorded changes. */
const FIRST_STEP = 1000;

/** Each change `c` in `range` that may be news. */
function candidates(user: User, range: Sql): Sql {
  const me = sql`${user.id}::bigint`;
  const isOwn = sql`coalesce(${rolesOf(user.id).any}, false)`;
  const changed = (table: Sql) =>
    sql`${table} c join (${FROM_ITEMS}) on i.type = c.item_type and i.id = c.item_id`;
  const head = sql`c.position, c.ordinal, jsonb_build_object('type', i.type, 'id', i.id) as item, ${ITEM_REF} as ref,
    i.title, c.change = 'edited' as is_edit, ${isOwn} as is_own_item, c.before #>> '{}' as before`;
  const onItem = (type: Sql, text: Sql, test: Sql) => sql`
    select ${head}, ${type}, ${usernameOf(sql`case c.change when 'created' then i.author_id end`)},
      case c.change when 'created' then i.created_at else least(i.updated_at, c.recorded_at) end,
      ${text}, null, null, i.web_url
    from ${changed(sql`item_changes`)} where ${range} and ${test}`;
  // Who had the role when the item was first seen is in its first edit of that field, or else still has it.
  const gotRole = (field: string, column: Sql) => sql`${column} @> array[${me}] and case c.change
    when 'created' then coalesce((
      select e.before @> to_jsonb(${me}) from item_changes e
      where e.item_id = c.item_id and e.item_type = c.item_type and e.field = ${field} order by e.position limit 1
    ), true)
    else c.field = ${field} and c.after @> to_jsonb(${me}) and not c.before @> to_jsonb(${me}) end`;
  return sql`(
    select ${head}, 'comment' as type, ${usernameOf(sql`n.author_id`)} as actor, n.created_at, n.body as excerpt,
      n.id as note_id, n.discussion_id, i.web_url || '#note_' || n.id as web_url
    from ${changed(sql`note_changes`)}
    join notes n on n.item_type = c.item_type and n.item_id = c.item_id and n.id = c.note_id
    where ${range} and c.change in ('created', 'edited') and n.author_id is distinct from ${me}
      and (c.change = 'created' and ${isOwn} or ${mayMention(sql`n.body`, user)})
    union all ${onItem(
      sql`'mention'`,
      ITEM_TEXT,
      sql`(c.change = 'created' or c.field = 'description') and i.author_id is distinct from ${me}
        and ${mayMention(ITEM_TEXT, user)}`,
    )}
    union all ${onItem(sql`'assignment'`, sql`null`, gotRole("assignees", sql`i.assignee_ids`))}
    union all ${onItem(sql`'review_request'`, sql`null`, gotRole("reviewers", sql`i.reviewer_ids`))}
  ) candidate`;
}

async function sift(context: Context, user: User, found: Candidate[]): Promise<NewsRow[]> {
  const roles = found.filter(({ excerpt }) => excerpt === null).map(({ item }) => item);
  const name = user.username.toLowerCase();
  const requests = (await itemEvents(context, roles)).filter(({ added }) =>
    added?.some((each) => each?.toLowerCase() === name),
  );
  const rows = found.flatMap((each): NewsRow[] => {
    const row = newsRow.parse(each);
    if (row.excerpt === null) {
      // Only a system note says who asked, and when.
      const type = row.type === "assignment" ? "assignees" : "reviewers";
      const { actor, created_at } =
        requests.findLast((event) => event.ref === row.ref && event.type === type) ?? row;
      return actor === user.username ? [] : [{ ...row, actor, created_at }];
    }
    if (mentions(row.excerpt, user) && !mentions(each.before, user)) {
      return [{ ...row, type: "mention", excerpt: fromMention(row.excerpt, user) }];
    }
    const isReply = row.type === "comment" && each.is_own_item && !each.is_edit;
    return isReply ? [{ ...row, excerpt: excerptOf(row.excerpt) }] : [];
  });
  const once = new Map(rows.toReversed().map((row) => [`${row.ref} ${row.note_id ?? row.type}`, row]));
  return [...once.values()].sort((a, b) => Date.parse(b.created_at) - Date.parse(a.created_at));
}

/** Reads the log in growing steps. It ends with a whole position, so the next check misses and repeats nothing. */
async function readFrom(
  context: Context,
  user: User,
  { after, projectId, most }: { after: number; projectId: number | undefined; most: number },
): Promise<{ found: Candidate[]; next_after: number }> {
  let found: Candidate[] = [];
  let reached = after;
  for (let step = FIRST_STEP; reached < context.position && found.length <= most; step *= 4) {
    const [edge] = await context.rows<{ position: number }>(sql`
      select position from ${CHANGES} c where position > ${reached}::bigint order by position offset ${step} limit 1`);
    const last = Math.min(edge?.position ?? context.position, context.position);
    const range = sql`c.position > ${reached}::bigint and c.position <= ${last}::bigint
      and i.gone_at is null and ${inProject(sql`c.project_id`, projectId)}`;
    found = found.concat(
      await context.rows<Candidate>(sql`select * from ${candidates(user, range)} order by position, ordinal`),
    );
    reached = last;
  }
  const edge = found[most]?.position ?? reached;
  const kept = found.filter(({ position }) => position <= edge);
  return { found: kept, next_after: kept.length < found.length ? edge : reached };
}

export async function newsFor(
  context: Context,
  user: User,
  { after, projectId, limit }: { after: number | undefined; projectId: number | undefined; limit: number },
): Promise<z.infer<typeof news>> {
  const [mirror] = await context.rows<{ log_id: string }>(sql`select log_id from mirror`);
  const quiet = { log_id: mirror?.log_id ?? null, after: after ?? null, has_more: false, events: [] };
  if (after === undefined) return { ...quiet, next_after: context.position };
  if (after > context.position)
    context.warn(`The mirror is at position ${context.position}, before ${after}.`);
  if (after >= context.position) return { ...quiet, next_after: after };

  const { found, next_after } = await readFrom(context, user, {
    after,
    projectId,
    most: Math.max(limit, LEAST),
  });
  const has_more = next_after < context.position;
  if (has_more)
    context.warn(`What is new since the last check was cut at position ${next_after}. Check again for more.`);
  return { ...quiet, next_after, has_more, events: await sift(context, user, found) };
}
