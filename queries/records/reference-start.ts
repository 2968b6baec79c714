/** What `refs REF` starts from: an item in the mirror, or one that only mirrored items' references tell of. */
import { LabbookError } from "../../base/errors.ts";
import type { ItemType } from "../../gitlab/fields.ts";
import type { Context } from "../definition.ts";
import { type ItemId, OTHER_REF, withEnds } from "../parts/edges.ts";
import { MAX_CANDIDATES } from "../parts/project.ts";
import { type ItemInput, parseRef, resolveItem } from "../parts/ref.ts";
import { sql } from "../sql.ts";

export interface Start {
  ref: string;
  /** Every reference to or from it has one of these at an end. */
  items: ItemId[];
  /** The one project whose coverage matters, if there is one. */
  projectId?: number;
}

interface Outsider extends Start {
  path: string;
  /** What was typed is its project's id, URL, path or former path. */
  isNamed: boolean;
}

/** The items of this type and number, in any project, that are referred to and are gone or not mirrored. */
function outsiders(context: Context, project: string, type: ItemType, iid: number): Promise<Outsider[]> {
  const evidence = sql`(
    select * from reference_evidence where other_type = ${type} and other_iid = ${iid}::bigint
    union all
    select * from reference_evidence
    where other_type = ${type}
      and other_id = any(array(select id from items where type = ${type} and iid = ${iid}::bigint)))`;
  return context.rows<Outsider>(sql`
    select min(ref collate "C") as ref, path, jsonb_agg(distinct item) as items,
      ${project}::text in (path, min(project_id)::text)
        or exists (select from project_paths former where former.path = ${project} and former.project_id = min(ends.project_id))
        or exists (select from reference_places place where lower(place.base_url) || '/' || ends.path = ${project})
        as "isNamed"
    from (
      select ${OTHER_REF} as ref, lower(coalesce(op.path, e.other_path)) as path, op.id as project_id,
        jsonb_build_object('type', i.type, 'id', i.id) as item
      from ${withEnds(evidence)}
      where o.id is null
    ) ends
    where path is not null
    group by path
    order by path collate "C"`);
}

export async function findStart(context: Context, input: ItemInput): Promise<Start> {
  const { type, iid = 0, project = input.project } = parseRef(input.ref) ?? {};
  const typed = project?.trim().toLowerCase();
  const outside = type && typed ? await outsiders(context, typed, type, iid) : [];
  const from = ({ ref, items }: Outsider): Start => {
    context.warn(
      `${ref} is not in the mirror, so these are only the references that mirrored items tell of.`,
    );
    return { ref, items };
  };
  // First, because its project's whole path may also be a part of a mirrored one's.
  const named = outside.find(({ isNamed }) => isNamed);
  if (named) return from(named);
  try {
    const item = await resolveItem(context, input);
    return { ref: item.ref, items: [item], projectId: item.project_id };
  } catch (error) {
    const [found, ...others] = outside.filter(({ path }) => path.endsWith(`/${typed}`));
    if (!found || !(error instanceof LabbookError && error.code === "NOT_FOUND")) throw error;
    if (others.length === 0) return from(found);
    throw new LabbookError("AMBIGUOUS", `${JSON.stringify(input.ref)} could be several items.`, {
      suggestion: `Name it in full, such as ${found.ref}.`,
      candidates: [found, ...others].slice(0, MAX_CANDIDATES).map(({ ref }) => ref),
    });
  }
}
