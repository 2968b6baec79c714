/** The comments that a timeline shows. */
import type { Context } from "../definition.ts";
import { cut } from "../parts/cut.ts";
import type { FoundItem } from "../parts/ref.ts";
import { type TimeInput, within } from "../parts/time.ts";
import { sql } from "../sql.ts";
import { commentEvents, type EventRow } from "./event-row.ts";

export interface Candidate {
  ref: string;
  note_id: number;
  discussion_id: string;
}

/** An item's comments, the longest first: with no text to match, those say the most. */
export const commentsOf = (context: Context, item: FoundItem, span: TimeInput): Promise<Candidate[]> =>
  context.rows<Candidate>(sql`
    select ${item.ref}::text as ref, n.id as note_id, n.discussion_id from notes n
    where n.item_type = ${item.type} and n.item_id = ${item.id} and not n.system
      and ${within(sql`n.created_at`, span, context.now)}
    order by least(length(n.body), 200) desc, n.id`);

/** Takes the best of each thread, then the second best, so that one long thread cannot crowd out the rest. */
export function spreadEvidence(
  context: Context,
  candidates: Candidate[],
  limit: number,
): Promise<EventRow[]> {
  const taken = new Map<string, number>();
  const inRounds = candidates.map(({ note_id, discussion_id }) => {
    const round = taken.get(discussion_id) ?? 0;
    taken.set(discussion_id, round + 1);
    return { note_id, round };
  });
  inRounds.sort((a, b) => a.round - b.round);
  const chosen = limit === 0 ? [] : cut(context, inRounds, limit, "comments", "Ask for more comments");
  return commentEvents(context, sql`n.id = any(${chosen.map(({ note_id }) => note_id)}::bigint[])`);
}
