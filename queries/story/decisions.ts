import type { z } from "zod";
import { MINUTE } from "../../base/duration.ts";
import type { Context } from "../definition.ts";
import { cut } from "../parts/cut.ts";
import type { ItemId } from "../parts/edges.ts";
import { usernameOf } from "../parts/user.ts";
import { sql } from "../sql.ts";
import { commentEvents, type EventRow, eventRow } from "./event-row.ts";

const WINDOW = 60 * MINUTE;
const MAX_DECISIONS = 10;
const DECISIVE: EventRow["type"][] = ["closed", "reopened", "merged", "labels"];

export const decisionRow = eventRow.extend({ comment: eventRow });

/** The latest state and label changes whose maker commented within an hour, each with the nearest such comment. */
export async function keyDecisions(
  context: Context,
  item: ItemId,
  events: EventRow[],
): Promise<z.infer<typeof decisionRow>[]> {
  const isOnItem = sql`n.item_type = ${item.type} and n.item_id = ${item.id}`;
  const comments = await context.rows<{ id: number; author: string | null; created_at: string }>(sql`
    select n.id, ${usernameOf(sql`n.author_id`)} as author, n.created_at from notes n
    where ${isOnItem} and not n.system order by n.created_at, n.id`);
  const explained = events.flatMap((event) => {
    if (!DECISIVE.includes(event.type) || event.actor === null) return [];
    const [nearest] = comments
      .filter(({ author }) => author === event.actor)
      .map(({ id, created_at }) => ({
        id,
        gap: Math.abs(Date.parse(created_at) - Date.parse(event.created_at)),
      }))
      .sort((a, b) => a.gap - b.gap);
    return nearest && nearest.gap <= WINDOW ? [{ event, noteId: nearest.id }] : [];
  });
  const latest = cut(
    context,
    explained.reverse(),
    MAX_DECISIONS,
    "key decisions",
    "Set an earlier until",
  ).reverse();
  const ids = latest.map(({ noteId }) => noteId);
  const chosen = await commentEvents(context, sql`${isOnItem} and n.id = any(${ids}::bigint[])`);
  return latest.flatMap(({ event, noteId }) =>
    chosen.filter(({ note_id }) => note_id === noteId).map((comment) => ({ ...event, comment })),
  );
}
