import { z } from "zod";
import { MINUTE } from "../../base/duration.ts";
import { ITEM_TYPES, type ItemType } from "../../gitlab/fields.ts";
import type { Context } from "../definition.ts";
import { cut } from "../parts/cut.ts";
import { type ItemId, isAmong } from "../parts/edges.ts";
import { FROM_ITEMS, ITEM_REF } from "../parts/items.ts";
import { createdWithin, type TimeInput, within } from "../parts/time.ts";
import { joined, type Sql, sql } from "../sql.ts";
import { commentEvents, eventRow, inTimeOrder } from "../story/event-row.ts";
import { itemEvents } from "../story/item-events.ts";

export const activityRow = eventRow.extend({ title: z.string() });

type ActivityRow = z.infer<typeof activityRow>;

/** GitLab leaves `updated_at` as it is for a note within a minute of it, so nothing is later than that by more. */
const SLACK = 2 * MINUTE;
const FIRST_LOOK = 3;

/** The latest events and comments on the items `i` among `where`, the newest first. */
export async function activityOn(
  context: Context,
  { where, span, limit }: { where: Sql; span: TimeInput & { since: string }; limit: number },
): Promise<ActivityRow[]> {
  const isInSpan = createdWithin(span, context.now);
  type Item = ItemId & { ref: string; title: string; updated_at: string };
  // Each type apart, as the index has them in order.
  const newest = (most: number | null) => (type: ItemType) =>
    sql`(
    select i.type, i.id, ${ITEM_REF} as ref, i.title, i.updated_at from ${FROM_ITEMS}
    where ${where} and i.type = ${type}
      and i.updated_at >= ${span.since}::timestamptz - ${SLACK}::int * interval '1 millisecond'
    order by i.updated_at desc, i.id desc limit ${most})`;
  const read = (most: number | null) =>
    context.rows<Item>(sql`${joined(ITEM_TYPES.map(newest(most)), " union all ")}
      order by updated_at desc, id desc, type limit ${most}`);

  /** The last updated items come first, and those nearly always do. */
  async function* batches(): AsyncIterable<Item[]> {
    const most = FIRST_LOOK * (limit + 1);
    const first = await read(most);
    for (let at = 0; at < first.length; at += limit + 1) yield first.slice(at, at + limit + 1);
    const rest = first.length < most ? [] : (await read(null)).slice(most);
    while (rest.length > 0) yield rest.splice(0, 200);
  }

  const found: ActivityRow[] = [];
  for await (const batch of batches()) {
    // The rest can have nothing new enough.
    const beyond = found[limit];
    if (beyond && Date.parse(beyond.created_at) > Date.parse(batch[0]?.updated_at ?? "") + SLACK) break;
    const comments = await commentEvents(
      context,
      sql`${isAmong(batch)} and ${within(sql`n.created_at`, span, context.now)}`,
    );
    const titles = new Map(batch.map(({ ref, title }) => [ref, title]));
    for (const event of [...(await itemEvents(context, batch)).filter(isInSpan), ...comments]) {
      found.push({ ...event, title: titles.get(event.ref) ?? "" });
    }
    found.sort((a, b) => inTimeOrder(b, a));
  }
  return cut(context, found, limit, "activity");
}
