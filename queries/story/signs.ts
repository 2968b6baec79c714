/**
 * The signs that an item changed. GitLab once wrote a system note where it now writes a resource event,
 * and for a while it wrote both.
 */
import { sigilOf } from "../../gitlab/fields.ts";
import { readSystemNote } from "../../gitlab/references/index.ts";
import type { Context } from "../definition.ts";
import { type ItemId, isAmong } from "../parts/edges.ts";
import { FROM_ITEMS, ITEM_REF, refOf } from "../parts/items.ts";
import { FROM_NOTES } from "../parts/threads.ts";
import { usernameOf } from "../parts/user.ts";
import { sql } from "../sql.ts";
import type { EventRow } from "./event-row.ts";

export interface Sign extends Pick<EventRow, "created_at" | "ref" | "actor"> {
  type: Exclude<EventRow["type"], "comment" | "reference">;
  isRemoval?: boolean;
  /** The label, milestone or user. Null for one that was deleted. */
  name?: string | null;
  /** The merge request, or else the commit, that closed the item. */
  closer?: string | null;
  commit?: string | null;
}

export function resourceEventSigns(context: Context, items: ItemId[]): Promise<Sign[]> {
  return context.rows<Sign>(sql`
    select e.created_at, ${ITEM_REF} as ref, ${usernameOf(sql`e.user_id`)} as actor,
      case e.kind when 'state' then e.action when 'label' then 'labels' else e.kind end as type,
      e.action is not distinct from 'remove' as "isRemoval", coalesce(e.label, e.milestone) as name,
      (select ${refOf(sql`mp.path`, sql`m.type`, sql`m.iid`)} from items m join projects mp on mp.id = m.project_id
        where m.type = 'merge_request' and m.id = e.source_merge_request_id) as closer,
      e.source_commit as commit
    from ${FROM_ITEMS} join resource_events e on e.item_type = i.type and e.item_id = i.id
    where ${isAmong(items)} and (e.kind <> 'state' or e.action in ('closed', 'reopened', 'merged'))
    order by e.created_at, e.id`);
}

interface SystemNote extends Pick<Sign, "created_at" | "ref" | "actor"> {
  project_id: number;
  project_path: string;
  body: string;
}

function signsIn({ body, project_id, project_path, ...seen }: SystemNote): (Sign & { project_id: number })[] {
  const said = readSystemNote(body, { projectPath: project_path, baseUrls: [] });
  const sign = { ...seen, project_id };
  switch (said.action) {
    case "state": {
      const { by, commit = null } = said;
      const closer = by ? `${by.projectPath}${sigilOf(by.type)}${by.iid}` : null;
      return [{ ...sign, type: said.state, closer, commit }];
    }
    case "milestone":
      return [{ ...sign, type: "milestone", name: said.title, isRemoval: said.title === null }];
    case "labels":
    case "assignees":
    case "reviewers": {
      const { action: type, added, removed } = said;
      // As in "added 1 deleted label" and "removed assignee".
      if (added.length + removed.length === 0)
        return [{ ...sign, type, name: null, isRemoval: !/^added/i.test(body) }];
      return [
        ...added.map((name) => ({ ...sign, type, name })),
        ...removed.map((name) => ({ ...sign, type, name, isRemoval: true })),
      ];
    }
    case "approved":
      return [{ ...sign, type: "approved" }];
    default:
      return [];
  }
}

/** Old notes name a label by its id, `~12`, and a milestone by its iid, `%3`. */
const isNumbered = ({ type, name }: Sign) =>
  (type === "labels" || type === "milestone") && /^\d+$/.test(name ?? "");

export async function systemNoteSigns(context: Context, items: ItemId[]): Promise<Sign[]> {
  const notes = await context.rows<SystemNote>(sql`
    select n.created_at, ${ITEM_REF} as ref, ${usernameOf(sql`n.author_id`)} as actor,
      i.project_id, p.path as project_path, left(n.body, 2000) as body
    from ${FROM_NOTES}
    where ${isAmong(items)} and n.system and not starts_with(n.body, 'mentioned in ')
    order by n.created_at, n.id`);
  const signs = notes.flatMap(signsIn);
  const projectIds = [...new Set(signs.filter(isNumbered).map(({ project_id }) => project_id))];
  if (projectIds.length === 0) return signs;
  const known = await context.rows<{ project_id: number; type: string; number: string; name: string }>(sql`
    select * from (
      select project_id, 'labels' as type, id::text as number, name, true as is_own from labels
      union all
      select project_id, 'milestone', iid::text, title, strpos(coalesce(web_url, ''), '/groups/') = 0 from milestones
    ) named
    where project_id = any(${projectIds}::bigint[])
    order by is_own desc, name`);
  return signs.map((sign) => {
    if (!isNumbered(sign)) return sign;
    const own = known.filter((each) => each.project_id === sign.project_id && each.type === sign.type);
    const found =
      own.find(({ number }) => number === sign.name) ?? own.find(({ name }) => name === sign.name);
    return { ...sign, name: found?.name ?? null };
  });
}
