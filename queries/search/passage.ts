import { digestOfText, wholeText } from "../../projections/search/tables.ts";
import type { Context } from "../definition.ts";
import type { FoundItem } from "../parts/ref.ts";
import { sql } from "../sql.ts";
import type { Passage } from "./lexical/likeness.ts";

/** An item's own text, the digest under which its vectors are kept, and its labels. */
export async function readPassage(context: Context, { type, id }: FoundItem) {
  const [item = { title: "", body: "", labels: [] }] = await context.rows<Passage & { labels: string[] }>(sql`
    select title, coalesce(description, '') as body, labels from items
    where type = ${type} and id = ${id}::bigint`);
  return { ...item, digest: digestOfText(wholeText(item.title, item.body)) };
}
