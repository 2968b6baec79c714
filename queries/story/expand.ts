/** The items of a timeline: its seeds, and what their references lead to. */
import { z } from "zod";
import type { Context } from "../definition.ts";
import { edgesOf, endsOf, type ItemId, isAmong } from "../parts/edges.ts";
import { FROM_ITEMS, ITEM_FIELDS, type ItemRow, itemRow } from "../parts/items.ts";
import { linkFrom, relation, strongestFirst } from "../parts/links.ts";
import { sql } from "../sql.ts";

const MAX_ITEMS = 100;

export const reachedItem = itemRow.extend({
  depth: z.int().describe("How many references away from a seed it is"),
  via: z
    .object({ ref: z.string(), relation: relation.describe("What this item is to that one") })
    .nullable()
    .describe("The item whose reference led here; null for a seed"),
});

type ReachedItem = z.infer<typeof reachedItem>;
type Reached = ItemId & Pick<ReachedItem, "ref" | "depth" | "via">;

/** Breadth first and the strongest references first, so that the cap leaves out the least. */
export async function expand(
  context: Context,
  seeds: (ItemId & { ref: string })[],
  options: { depth: number; expand_mentions: boolean },
): Promise<ReachedItem[]> {
  const reached = new Map<string, Reached>(seeds.map((seed) => [seed.ref, { ...seed, depth: 0, via: null }]));
  for (let depth = 1; depth <= options.depth && reached.size <= MAX_ITEMS; depth++) {
    const frontier = [...reached.values()].filter((item) => item.depth === depth - 1);
    for (const edge of (await edgesOf(context, frontier)).sort(strongestFirst)) {
      const ends = endsOf(edge);
      const [from, to] = [
        ends.find(({ ref }) => reached.has(ref)),
        ends.find(({ ref }) => !reached.has(ref)),
      ];
      if (!from || !to || (edge.type === "mentioned" && !options.expand_mentions)) continue;
      reached.set(to.ref, { ...to, depth, via: { ref: from.ref, relation: linkFrom(to, edge).relation } });
    }
  }
  if (reached.size > MAX_ITEMS)
    context.warn(`A timeline has at most ${MAX_ITEMS} items, so some were left out.`);
  const kept = [...reached.values()].slice(0, MAX_ITEMS);
  const rows = await context.rows<ItemRow>(
    sql`select ${ITEM_FIELDS} from ${FROM_ITEMS} where ${isAmong(kept)}`,
  );
  return kept.flatMap(({ ref, depth, via }) =>
    rows.filter((row) => row.ref === ref).map((row) => ({ ...row, depth, via })),
  );
}
