/** Which items a run found to be new, changed or gone. A change to a comment is a change to its item. */
import { z } from "zod";
import type { Context } from "../definition.ts";
import { cut } from "../parts/cut.ts";
import { FROM_ITEMS, ITEM_REF, itemType } from "../parts/items.ts";
import { allOf, sql } from "../sql.ts";
import { CHANGES } from "./changes-rows.ts";

/** The stretch of the log that a run wrote. */
export interface Span {
  first: number;
  last: number;
}

/** The changes are indexed by position and not by run, so the span finds them. */
const changesIn = (run: number, span: Span | false) => sql`${CHANGES} c
  where ${allOf(sql`c.run = ${run}::bigint`, span && sql`c.position between ${span.first} and ${span.last}`)}`;

/** The condition that the item `i` is one of them. */
export const changedIn = (run: number, span: Span | false) =>
  sql`(i.type, i.id) in (select c.item_type, c.item_id from ${changesIn(run, span)})`;

export const runItem = z.object({
  ref: z.string(),
  type: itemType,
  project_id: z.int(),
  iid: z.int(),
  title: z.string(),
  change: z.enum(["gone", "changed", "created"]),
  position: z.int().describe("The log event that first showed it"),
});

/** The gone first and the new last, since a first sync has so many of those. */
export async function itemsOfRun(context: Context, run: number, span: Span, limit: number) {
  const rows = await context.rows<z.infer<typeof runItem>>(sql`
    select ${ITEM_REF} as ref, i.type, i.project_id, i.iid, i.title, found.change, found.position
    from ${FROM_ITEMS}
    join (
      select c.item_type, c.item_id, min(c.position) as position, case
        when bool_or(c.subject = 'item' and c.change = 'gone') then 'gone'
        when bool_or(c.subject = 'item' and c.change = 'created') then 'created'
        else 'changed'
      end as change
      from ${changesIn(run, span)}
      group by c.item_type, c.item_id
    ) found on found.item_type = i.type and found.item_id = i.id
    order by array_position(${runItem.shape.change.options}::text[], found.change), found.position, i.id
    limit ${limit + 1}`);
  return cut(context, rows, limit, "items", `Raise the limit, or run \`labbook changes --run ${run}\`,`);
}
