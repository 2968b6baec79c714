import { z } from "zod";
import type { Context } from "../definition.ts";
import { ITEM_REF, instant, itemType } from "../parts/items.ts";
import { usernameOf } from "../parts/user.ts";
import { sql } from "../sql.ts";
import { type Found, WITH_OWNERS } from "./sieve.ts";

/** What a hit says about its item and, for a comment, about that. */
export const documentRow = z.object({
  ref: z.string(),
  title: z.string(),
  state: z.string(),
  labels: z.array(z.string()),
  project_id: z.int(),
  item_type: itemType,
  item_id: z.int(),
  iid: z.int(),
  note_id: z.int().nullable(),
  discussion_id: z.string().nullable(),
  path: z.string().nullable().describe("The file that a diff comment is on"),
  author: z.string().nullable().describe("Who wrote the item, or the comment"),
  created_at: instant,
  updated_at: instant,
  web_url: z.string().nullable(),
});

type DocumentRow = z.infer<typeof documentRow>;

export const rounded = (score: number): number => Math.round(score * 10_000) / 10_000;

/** Gives each result its row and its text, in order. */
export async function withRows<T extends Found>(context: Context, results: T[]) {
  const rows = await context.lookUp<DocumentRow & { nth: number; body: string }>(sql`
    select d.nth, ${ITEM_REF} as ref, i.title, i.state, i.labels, i.project_id, d.item_type, d.item_id, i.iid,
      n.id as note_id, n.discussion_id, coalesce(n.new_path, n.old_path) as path,
      ${usernameOf(sql`case when n.id is null then i.author_id else n.author_id end`)} as author,
      coalesce(n.created_at, i.created_at) as created_at, coalesce(n.updated_at, i.updated_at) as updated_at,
      i.web_url || coalesce('#note_' || n.id, '') as web_url, coalesce(n.body, i.description, '') as body
    from unnest(
      ${results.map(({ item_type }) => item_type)}::text[],
      ${results.map(({ item_id }) => item_id)}::bigint[],
      ${results.map(({ note_id }) => note_id)}::bigint[]
    ) with ordinality as d (item_type, item_id, note_id, nth)
    ${WITH_OWNERS}
    join projects p on p.id = i.project_id
    order by d.nth`);
  return rows.flatMap(({ nth, body, ...row }) =>
    results.slice(nth - 1, nth).map((found) => ({ found, row, body })),
  );
}
