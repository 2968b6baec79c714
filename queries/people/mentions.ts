import { z } from "zod";
import type { ItemType } from "../../gitlab/fields.ts";
import { findMentions } from "../../gitlab/references/index.ts";
import type { Context } from "../definition.ts";
import { cut } from "../parts/cut.ts";
import { isAmong } from "../parts/edges.ts";
import { excerptOf } from "../parts/excerpt.ts";
import { FROM_ITEMS, ITEM_FIELDS, type ItemRow, instant, itemRow } from "../parts/items.ts";
import { contains } from "../parts/text.ts";
import { FROM_NOTES } from "../parts/threads.ts";
import { type TimeInput, within } from "../parts/time.ts";
import { type User, usernameOf } from "../parts/user.ts";
import { type Sql, sql } from "../sql.ts";
import { attention, withAttention } from "./attention.ts";

/** The quick test, in SQL. Only `mentions` can tell `@ana` from `@ana-bot`, an address or code. */
export const mayMention = (text: Sql, { username }: User): Sql =>
  sql`(strpos(${text}, '@') > 0 and ${contains(text, `@${username}`)})`;

export const mentions = (markdown: string | null, { username }: User): boolean =>
  findMentions(markdown ?? "").includes(username.toLowerCase());

/** What an item `i` says itself. */
export const ITEM_TEXT = sql`concat_ws(E'\\n\\n', i.description, i.title)`;

/** A text from the line that has the mention. */
export function fromMention(text: string, { username }: User): string {
  const lines = text.split("\n");
  const at = lines.findIndex((line) => line.toLowerCase().includes(`@${username.toLowerCase()}`));
  return excerptOf(lines.slice(Math.max(0, at)).join("\n"));
}

const mention = z.object({
  mentioned_by: z.string().nullable(),
  mentioned_at: instant,
  excerpt: z.string(),
  note_id: z.int().nullable().describe("Null for a mention in the description"),
  discussion_id: z.string().nullable(),
});

export const mentionRow = itemRow.extend({ ...attention.shape, ...mention.shape });

type Mention = z.infer<typeof mention> & { type: ItemType; id: number };

/** The items `i` among `where` in which someone else mentioned the user, each with its latest mention. */
export async function itemsMentioning(
  context: Context,
  user: User,
  { where, span, limit }: { where: Sql; span: TimeInput; limit: number },
): Promise<z.infer<typeof mentionRow>[]> {
  const written = (row: Sql, text: Sql) => sql`${within(sql`${row}.created_at`, span, context.now)}
    and ${row}.author_id is distinct from ${user.id}::bigint and ${mayMention(text, user)} and ${where}`;
  // The tests for an `@` are worded as two partial indexes are.
  const candidates = await context.rows<Mention>(sql`
    select i.type, i.id, ${usernameOf(sql`n.author_id`)} as mentioned_by, n.created_at as mentioned_at,
      n.body as excerpt, n.id as note_id, n.discussion_id
    from ${FROM_NOTES} where not n.system and ${written(sql`n`, sql`n.body`)}
    union all
    select i.type, i.id, ${usernameOf(sql`i.author_id`)}, i.created_at, ${ITEM_TEXT}, null, null
    from ${FROM_ITEMS} where (strpos(i.title, '@') > 0 or strpos(i.description, '@') > 0) and ${written(sql`i`, ITEM_TEXT)}
    order by mentioned_at desc, note_id desc nulls last, id desc`);
  const latest = new Map<string, Mention>();
  for (const each of candidates) {
    const key = `${each.type} ${each.id}`;
    if (latest.size <= limit && !latest.has(key) && mentions(each.excerpt, user)) latest.set(key, each);
  }
  const found = cut(context, [...latest.values()], limit, "mentions");
  const items = await withAttention<ItemRow>(context, {
    fields: ITEM_FIELDS,
    where: isAmong(found),
    userId: user.id,
    limit,
  });
  return found.flatMap((each) =>
    items
      .filter(({ type, id }) => type === each.type && id === each.id)
      .map((item) => ({ ...item, ...each, excerpt: fromMention(each.excerpt, user) })),
  );
}
