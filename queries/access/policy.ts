/**
 * Which rows a limited caller sees. This is the only place that decides it.
 *
 * A table needs no entry here: its rows are filtered by its `project_id`, by its item and by `internal`,
 * and one that has no `project_id` is hidden whole.
 */
import { TITLE_CHANGE } from "../../gitlab/references/index.ts";
import type { Table } from "../../projections/table.ts";

export interface Reach {
  /** The schema that has the tables, quoted. */
  schema: string;
  /** The projects that the caller may see. Null is all. */
  projectIds: number[] | null;
  admin: boolean;
}

/** They would be empty for anyone else, which would read as "there are none". */
export const QUERIES_FOR_ADMINS = ["todos", "events", "event", "runs", "run", "dead_letters", "snapshots"];

/** These name items and projects in free text, or belong to the account. */
const HIDDEN = ["todos", "events", "runs"];

/** In a system note: `#1`, `web!2` or `acme/web#3`, as a path, a sigil and a number. `&#39;` is none. */
const SHORT_REFERENCE = String.raw`(?<![\w./&-])([\w./-]*)([#!])(\d{1,10})\M`;
/** An epic, which is never mirrored and may be confidential. */
const EPIC = String.raw`&\d+\M|/-/epics/\d`;
const COMMIT_ELSEWHERE = String.raw`\w@[0-9a-f]{7}`;
/** These quote what people wrote, as a comment does. GitLab has not put the references in them. */
const QUOTING = `${TITLE_CHANGE.source}|^added [0-9]+ (new )?commit`;

/** The condition on a row `t`, and the columns that it shows otherwise than they are. */
export function ruleFor(table: Table, { schema, projectIds, admin }: Reach) {
  const inProject = (id: string) => (projectIds ? `${id} = any('{${projectIds.join()}}'::bigint[])` : "true");
  const unlessAdmin = (condition: string) => (admin ? "true" : condition);
  const isOpenItem = (i: string) => unlessAdmin(`not ${i}.confidential and ${i}.gone_at is null`);
  const ofOpenItem = unlessAdmin(`not exists (
    select from ${schema}.items hidden
    where hidden.type = t.item_type and hidden.id = t.item_id and (hidden.confidential or hidden.gone_at is not null))`);

  // An end outside the mirror is hidden too, or its showing would tell it from one that is withheld.
  const seesOtherEnd = (e: string) => `(
    exists (
      select from ${schema}.items o
      where o.type = ${e}.other_type and o.iid = ${e}.other_iid and ${inProject("o.project_id")} and ${isOpenItem("o")}
        and o.project_id = coalesce(
          ${e}.other_project_id, (select project_id from ${schema}.project_paths where path = lower(${e}.other_path)))
    ) or exists (
      select from ${schema}.items o
      where o.type = ${e}.other_type and o.id = ${e}.other_id and ${inProject("o.project_id")} and ${isOpenItem("o")}
    ))`;
  // From the text, since a link that was removed, or a wording that is not known here, leaves no evidence.
  const namedIn = (n: string) => `(
    select case m[2] when '#' then 'issue' else 'merge_request' end as other_type, m[3]::bigint as other_iid,
      case when m[1] = '' then ${n}.project_id end as other_project_id, null::bigint as other_id,
      case when strpos(m[1], '/') > 0 then ltrim(m[1], '/') else (
        select regexp_replace(path, '[^/]*$', '') || m[1] from ${schema}.projects where id = ${n}.project_id
      ) end as other_path
    from regexp_matches(regexp_replace(${n}.body, '[~%]"[^"]*"', '', 'g'), '${SHORT_REFERENCE}', 'g') m)`;
  // As on GitLab, a system note is hidden from whoever cannot see what it names.
  const givesAway = (n: string) => `case
    when not ${n}.system or ${n}.body !~ '[#!&@/][0-9a-f]' or ${n}.body ~* '${QUOTING}' then false
    when ${n}.body ~ '${EPIC}${projectIds ? `|${COMMIT_ELSEWHERE}` : ""}' then true
    else exists (select from ${namedIn(n)} e where not ${seesOtherEnd("e")}) or exists (
      select from ${schema}.reference_evidence e
      where e.item_type = ${n}.item_type and e.item_id = ${n}.item_id and e.note_id = ${n}.id and not ${seesOtherEnd("e")})
    end`;

  const special: Record<string, string> = {
    mirror: "true",
    users: "true",
    projects: inProject("t.id"),
    reference_places: inProject("t.id"),
    coverage: `t.project_id <> 0 and ${inProject("t.project_id")}`,
    dead_letters: `t.project_id <> 0 and ${inProject("t.project_id")}`,
    items: `${inProject("t.project_id")} and ${isOpenItem("t")}`,
  };
  const extra: Record<string, string> = {
    reference_evidence: seesOtherEnd("t"),
    notes: `not (${givesAway("t")})`,
    discussions: `(t.user_note_count > 0 or not exists (
      select from ${schema}.notes n
      where n.item_type = t.item_type and n.item_id = t.item_id and n.id = t.first_note_id and ${givesAway("n")}))`,
  };
  const masks: Record<string, Record<string, string>> = {
    mirror: { groups: "'{}'::text[]", wanted: "'{}'::text[]" },
    // It may name an item, or count those that are withheld.
    coverage: { blocked: "case when t.blocked is not null then 'an admin can see why' end" },
    // Enough to be warned that an answer lacks something, but not what.
    dead_letters: { listing: "''", entry_id: "''", iid: "null::bigint", reason: "''" },
    notes: {
      body: `case when t.system and t.body ~* '${TITLE_CHANGE.source}' then 'changed the title' else t.body end`,
    },
    items: {
      moved_to_id: `(select o.id from ${schema}.items o
        where o.type = 'issue' and o.id = t.moved_to_id and ${inProject("o.project_id")} and ${isOpenItem("o")})`,
      user_notes_count: `t.user_notes_count - (select count(*) from ${schema}.notes n
        where n.item_type = t.type and n.item_id = t.id and n.internal and not n.system and not ${admin})`,
    },
  };

  const has = (column: string) => column in table.columns;
  const usual = [
    has("project_id") && !HIDDEN.includes(table.name) ? inProject("t.project_id") : "false",
    has("item_id") && ofOpenItem,
    has("internal") && unlessAdmin("not t.internal"),
    extra[table.name],
  ];
  return {
    condition: special[table.name] ?? usual.filter(Boolean).join(" and "),
    masks: masks[table.name] ?? {},
  };
}
