import type { Context } from "../definition.ts";
import { type Sql, sql } from "../sql.ts";

export const LABEL_FORMS = "in any letter case; priority::* matches a whole scope";

/** The condition that the item `i` has a label. A final `*` matches any ending. */
export async function hasLabel(context: Context, typed: string): Promise<Sql> {
  const name = typed.trim();
  const carries = (test: Sql) => sql`exists (select from unnest(i.labels) as carried (name) where ${test})`;
  if (name.endsWith("*")) return carries(sql`starts_with(lower(carried.name), lower(${name.slice(0, -1)}))`);
  // The index knows exact names only, so the spellings are looked up first.
  const spellings = await context.rows<{ name: string }>(
    sql`select distinct name from labels where lower(name) = lower(${name})`,
  );
  if (spellings.length === 0) return carries(sql`lower(carried.name) = lower(${name})`);
  return sql`i.labels && ${[name, ...spellings.map((each) => each.name)]}::text[]`;
}
