import { z } from "zod";
import type { Context } from "../definition.ts";
import { cut } from "../parts/cut.ts";
import { FROM_ITEMS } from "../parts/items.ts";
import { inProject } from "../parts/project.ts";
import { type TimeInput, within } from "../parts/time.ts";
import { sql } from "../sql.ts";

/** One word and a colon, as in `**nit**:`, `**question:**` and `suggestion (non-blocking):`, but no URL or `a::b`. */
const LEADING_LABEL = String.raw`^[\s*_]*([a-z][a-z-]{0,23})[*_]* ?(?:\([^()]*\))?[*_]*:(?![:/])`;

export const reviewSummary = z.object({
  comments: z.int().describe("Their diff comments on others' merge requests"),
  merge_requests: z.int(),
  unlabelled: z.int(),
  labels: z.array(z.object({ label: z.string(), count: z.int() })),
});

export async function summarizeReviews(
  context: Context,
  options: TimeInput & { userId: number; projectId: number | undefined; limit: number },
): Promise<z.infer<typeof reviewSummary>> {
  const user = sql`${options.userId}::bigint`;
  const rows = await context.rows<{
    is_total: boolean;
    label: string | null;
    count: number;
    items: number;
  }>(sql`
    select grouping(label) = 1 as is_total, label, count(*) as count, count(distinct item_id) as items
    from (
      select n.item_id, case word when 'nitpick' then 'nit' else word end as label
      from notes n, substring(lower(left(n.body, 120)) from ${LEADING_LABEL}::text) as word
      where n.author_id = ${user} and not n.system and n.new_path is not null
        and (select i.gone_at is null and i.author_id is distinct from ${user}
          from ${FROM_ITEMS} where i.type = n.item_type and i.id = n.item_id)
        and ${inProject(sql`n.project_id`, options.projectId)} and ${within(sql`n.created_at`, options, context.now)}
    ) labelled
    group by rollup (label)
    order by count desc, label collate "C"`);
  const total = rows.find(({ is_total }) => is_total);
  const labels = rows.flatMap(({ label, count }) => (label === null ? [] : { label, count }));
  return {
    comments: total?.count ?? 0,
    merge_requests: total?.items ?? 0,
    unlabelled: rows.find(({ is_total, label }) => !is_total && label === null)?.count ?? 0,
    labels: cut(context, labels, options.limit, "labels"),
  };
}
