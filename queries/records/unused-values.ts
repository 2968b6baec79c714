/** Why a list of items is empty, where a filter names something that no item has. */
import { nearest } from "../../base/nearest.ts";
import type { Context } from "../definition.ts";
import type { Term } from "../parts/filter.ts";
import { type Sql, sql } from "../sql.ts";

const VALUES: Record<string, Sql> = {
  label: sql`unnest(i.labels)`,
  milestone: sql`i.milestone`,
  type: sql`i.issue_type`,
  source_branch: sql`i.source_branch`,
  target_branch: sql`i.target_branch`,
};

function matches(field: string, typed: string, value: string): boolean {
  if (field.endsWith("_branch")) return value === typed;
  const [wanted, found] = [typed.toLowerCase(), value.toLowerCase()];
  return field === "label" && wanted.endsWith("*") ? found.startsWith(wanted.slice(0, -1)) : found === wanted;
}

/** `among` is a condition on an item `i`, and `noun` says what those items are. */
export async function warnOfUnusedValues(context: Context, terms: Term[], among: Sql, noun: string) {
  for (const [field, column] of Object.entries(VALUES)) {
    const given = terms.filter((term) => term.field === field && !term.negated);
    if (given.length === 0) continue;
    const rows = await context.rows<{ value: string | null }>(
      sql`select distinct ${column} as value from items i where ${among}`,
    );
    const inUse = rows.flatMap(({ value }) => value ?? []).sort();
    for (const typed of given.map(({ value }) => value.trim())) {
      if (inUse.some((value) => matches(field, typed, value))) continue;
      const [meant] = nearest(typed, inUse);
      const isList = field === "label" && typed.includes(",");
      const guess = meant ? ` Did you mean ${JSON.stringify(meant)}?` : "";
      const hint = isList ? " Give each label by itself." : guess;
      context.warn(
        `No ${noun} has the ${field.replace("_", " ")} ${JSON.stringify(typed.slice(0, 80))}.${hint}`,
      );
    }
  }
}
