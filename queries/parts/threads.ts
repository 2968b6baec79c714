/** Notes and discussions as rows. The SQL calls them `n` and `d`, their item `i` and its project `p`. */
import { z } from "zod";
import type { Context } from "../definition.ts";
import { type Sql, sql } from "../sql.ts";
import { ITEM_REF, instant } from "./items.ts";
import { usernameOf } from "./user.ts";

export const withParent = (table: Sql, alias: Sql) => sql`${table} ${alias}
  join items i on i.type = ${alias}.item_type and i.id = ${alias}.item_id
  join projects p on p.id = i.project_id and p.mirrored`;

/** Those of gone items are included, until `notGone` leaves them out. */
export const FROM_NOTES = withParent(sql`notes`, sql`n`);
export const FROM_DISCUSSIONS = withParent(sql`discussions`, sql`d`);

/** With the discussion's id, these are what `glab api` needs for a reply. */
const parent = {
  ref: z.string(),
  project_id: z.int(),
  noteable_type: z.enum(["Issue", "MergeRequest"]),
  parent_iid: z.int(),
  parent_title: z.string(),
};

const PARENT_FIELDS = sql`${ITEM_REF} as ref, i.project_id,
  case i.type when 'issue' then 'Issue' else 'MergeRequest' end as noteable_type,
  i.iid as parent_iid, i.title as parent_title`;

const place = {
  path: z.string().nullable().describe("The file that a diff comment is on"),
  old_path: z.string().nullable(),
  line_start: z.int().nullable(),
  line_end: z.int().nullable(),
};

const placeFields = (row: Sql) => sql`coalesce(${row}.new_path, ${row}.old_path) as path, ${row}.old_path,
  coalesce(${row}.line_start, ${row}.new_line, ${row}.old_line) as line_start,
  coalesce(${row}.line_end, ${row}.new_line, ${row}.old_line) as line_end`;

export const noteRow = z.object({
  id: z.int(),
  discussion_id: z.string(),
  ...parent,
  type: z.string().nullable().describe("DiffNote, DiscussionNote, or null for a note that stands alone"),
  author: z.string().nullable(),
  body: z.string(),
  system: z.boolean(),
  internal: z.boolean(),
  created_at: instant,
  updated_at: instant,
  resolvable: z.boolean(),
  resolved: z.boolean(),
  resolved_by: z.string().nullable(),
  resolved_at: instant.nullable(),
  ...place,
  web_url: z.string().nullable(),
});

export const NOTE_FIELDS = sql`n.id, n.discussion_id, ${PARENT_FIELDS}, n.type,
  ${usernameOf(sql`n.author_id`)} as author, n.body, n.system, n.internal, n.created_at, n.updated_at,
  n.resolvable, n.resolved, ${usernameOf(sql`n.resolved_by_id`)} as resolved_by, n.resolved_at,
  ${placeFields(sql`n`)}, i.web_url || '#note_' || n.id as web_url`;

export const discussionRow = z.object({
  id: z.string(),
  ...parent,
  individual_note: z.boolean(),
  author: z.string().nullable().describe("Who wrote the first comment"),
  resolvable: z.boolean(),
  resolved: z.boolean(),
  user_note_count: z.int(),
  note_count: z.int(),
  first_note_at: instant,
  last_note_at: instant,
  ...place,
  web_url: z.string().nullable(),
});

export const DISCUSSION_FIELDS = sql`d.id, ${PARENT_FIELDS}, d.individual_note,
  ${usernameOf(sql`d.author_id`)} as author, d.resolvable, d.resolved, d.user_note_count, d.note_count,
  d.first_note_at, d.last_note_at, ${placeFields(sql`d`)},
  i.web_url || '#note_' || d.first_note_id as web_url`;

export const thread = discussionRow.extend({ notes: z.array(noteRow) });

export type NoteRow = z.infer<typeof noteRow>;
export type DiscussionRow = z.infer<typeof discussionRow>;
export type Thread = z.infer<typeof thread>;

/** Gives each discussion its notes, oldest first: all, or only the `latest` few. */
export async function withNotes<T extends DiscussionRow>(
  context: Context,
  discussions: T[],
  latest?: number,
): Promise<(T & { notes: NoteRow[] })[]> {
  const column = <V>(pick: (discussion: T) => V) => discussions.map(pick);
  const notes = await context.lookUp<NoteRow>(sql`
    select ${NOTE_FIELDS}
    from (
      select project_id, type, iid, array_agg(id) as ids
      from unnest(
        ${column((each) => each.project_id)}::bigint[],
        ${column((each) => (each.noteable_type === "Issue" ? "issue" : "merge_request"))}::text[],
        ${column((each) => each.parent_iid)}::bigint[],
        ${column((each) => each.id)}::text[]
      ) as listed (project_id, type, iid, id)
      group by project_id, type, iid
    ) wanted
    join items i on (i.project_id, i.type, i.iid) = (wanted.project_id, wanted.type, wanted.iid)
    join projects p on p.id = i.project_id
    join notes n on n.item_type = i.type and n.item_id = i.id and n.discussion_id = any(wanted.ids)
    order by n.created_at, n.id`);
  const byThread = new Map(discussions.map(({ ref, id }) => [`${ref} ${id}`, [] as NoteRow[]]));
  for (const note of notes) byThread.get(`${note.ref} ${note.discussion_id}`)?.push(note);
  return discussions.map((each) => ({
    ...each,
    notes: byThread.get(`${each.ref} ${each.id}`)?.slice(latest ? -latest : 0) ?? [],
  }));
}
