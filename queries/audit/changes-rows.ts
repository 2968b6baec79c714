/** Changes as the rows of an answer. The SQL calls the change `c` and its project `p`. */
import { z } from "zod";
import { CHANGE_KINDS, TEXT_FIELDS } from "../../projections/models/changes.ts";
import type { Context, Result } from "../definition.ts";
import { instant, itemType, refOf } from "../parts/items.ts";
import { type PageInput, page } from "../parts/paging.ts";
import { usernameOf, usernamesOf } from "../parts/user.ts";
import { allOf, type Sql, sql } from "../sql.ts";

/** Both tables of changes as one, to be given an alias. */
export const CHANGES = sql`(select * from item_changes union all select * from note_changes)`;

const value = z.union([z.string(), z.number(), z.boolean(), z.array(z.string())]).nullable();

export const changeRow = z.object({
  position: z.int().describe("The log position of the fetch that showed the change"),
  ordinal: z.int().describe("Orders the changes of one position; it has gaps"),
  run: z.int().nullable(),
  recorded_at: instant.describe("When labbook saw the change, not when it was made"),
  ref: z.string(),
  project_id: z.int(),
  item_type: itemType,
  iid: z.int(),
  subject: z.enum(["item", "note"]),
  note_id: z.int().nullable(),
  author: z.string().nullable().describe("Who wrote the comment"),
  change: z.enum(CHANGE_KINDS),
  field: z.string().nullable(),
  before: value,
  after: value,
});

export type ChangeRow = z.infer<typeof changeRow>;

export const changeFields = {
  identifying: ["position", "ordinal"],
  minimal: ["ref", "subject", "change", "field"],
};

export const changeFilters = {
  change: z.array(z.enum(CHANGE_KINDS)).optional().describe("Only changes of these kinds"),
  subject: changeRow.shape.subject.optional().describe("Only changes to the item itself, or to its comments"),
};

const NOTE = sql`notes n where n.item_type = c.item_type and n.item_id = c.item_id and n.id = c.note_id`;

const FIRST_BODY = sql`coalesce(
  (select later.before from note_changes later
    where later.item_id = c.item_id and later.note_id = c.note_id
      and later.field = 'body' and later.position > c.position
    order by later.position limit 1),
  (select to_jsonb(n.body) from ${NOTE}))`;

const shown = (stored: Sql, seesAll: boolean) => sql`case
  when not ${seesAll} and c.field = any(${TEXT_FIELDS}::text[]) then null
  when c.field = 'author' then to_jsonb(${usernameOf(sql`(${stored})::bigint`)})
  when c.field in ('assignees', 'reviewers', 'approvers')
    then to_jsonb(${usernamesOf(sql`array(select jsonb_array_elements_text(${stored})::bigint)`)})
  else ${stored} end`;

const AFTER = sql`case when c.subject = 'note' and c.change = 'created' then ${FIRST_BODY} else c.after end`;

interface ChangesInput extends PageInput {
  change?: ChangeRow["change"][] | undefined;
  subject?: ChangeRow["subject"] | undefined;
  direction: "asc" | "desc";
}

/** Only a caller who sees everything gets text, and learns of comments that were deleted. */
export function pageOfChanges(
  context: Context,
  input: ChangesInput,
  where: Sql,
): Promise<Result<ChangeRow[]>> {
  const { seesAll } = context;
  return page(context, input, {
    name: "changes",
    select: sql`c.position, c.ordinal, c.run, c.recorded_at,
      ${refOf(sql`p.path`, sql`c.item_type`, sql`c.iid`)} as ref, c.project_id, c.item_type, c.iid,
      c.subject, c.note_id, ${usernameOf(sql`c.author_id`)} as author, c.change, c.field,
      ${shown(sql`c.before`, seesAll)} as before, ${shown(AFTER, seesAll)} as after`,
    from: sql`${CHANGES} c join projects p on p.id = c.project_id and p.mirrored`,
    where: allOf(
      where,
      input.change && sql`c.change = any(${input.change}::text[])`,
      input.subject && sql`c.subject = ${input.subject}`,
      !seesAll && sql`c.note_id is null or exists (select from ${NOTE})`,
    ),
    keys: [
      [sql`c.position`, "bigint"],
      [sql`c.ordinal`, "bigint"],
    ],
    direction: input.direction,
  });
}
