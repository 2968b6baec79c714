/** Two ways to gather references without putting all of them together: around an item, and item by item. */
import type { Context } from "../definition.ts";
import { type Edge, edgesIn, edgesOf, endsOf, type ItemId, withEnds } from "../parts/edges.ts";
import { allOf, type Sql, sql } from "../sql.ts";
import type { Start } from "./reference-start.ts";

interface Wanted {
  type?: Edge["type"][] | undefined;
  resolved?: boolean | undefined;
}

/** Where an edge stands in a list. The last part is the edge's own name. */
export type Place = [number, number, string];

export interface Placed {
  edge: Edge;
  place: Place;
}

export const START: Place = [0, Number.MIN_SAFE_INTEGER, ""];

export const compare = (a: Place, b: Place): number =>
  a[0] - b[0] || a[1] - b[1] || Number(a[2] > b[2]) - Number(a[2] < b[2]);

const MAX_WALKED = 1000;
const MAX_BATCH = 2000;

const nameOf = ({ source, target, type }: Edge) => `${source} ${target} ${type}`;
const isOfType = (edge: Edge, { type }: Wanted) => !type?.length || type.includes(edge.type);
const isWanted = (edge: Edge, wanted: Wanted) =>
  isOfType(edge, wanted) && edge.resolved === (wanted.resolved ?? edge.resolved);

/** The references within `depth` steps of an item, the nearest first. */
export async function around(
  context: Context,
  start: Start,
  wanted: Wanted & { depth: number },
): Promise<Placed[]> {
  const found = new Map<string, Placed>();
  const reached = new Set([start.ref]);
  const isAtStart = ({ source, target }: Edge) =>
    [source, target].some((end) => end.toLowerCase() === start.ref.toLowerCase());
  let frontier = start.items;
  for (let step = 1; step <= wanted.depth && frontier.length > 0; step++) {
    if (reached.size > MAX_WALKED) {
      context.warn(`The walk stopped at depth ${step - 1}, having reached over ${MAX_WALKED} items.`);
      break;
    }
    const edges = (await edgesOf(context, frontier)).filter(
      (edge) => isOfType(edge, wanted) && (step > 1 || isAtStart(edge)),
    );
    frontier = [];
    for (const edge of edges.filter((each) => !found.has(nameOf(each)))) {
      found.set(nameOf(edge), { edge, place: [step, 0, nameOf(edge)] });
      for (const end of endsOf(edge).filter(({ ref }) => !reached.has(ref))) {
        reached.add(end.ref);
        frontier.push(end);
      }
    }
  }
  return [...found.values()].filter(({ edge }) => isWanted(edge, wanted));
}

/** Rules out most of the evidence `e` that has no end in a project, before its ends are looked up. */
const mayTouch = (projectId: number) =>
  sql`${projectId}::bigint in (e.project_id, coalesce(e.other_project_id, ${projectId}::bigint))`;

/** The references that have either end in a project, or in any, as a table to be given an alias. */
export const referencesIn = (projectId: number | undefined): Sql =>
  projectId === undefined
    ? sql`(${edgesIn(sql`reference_evidence`)})`
    : sql`(
      select * from (${edgesIn(sql`(select * from reference_evidence e where ${mayTouch(projectId)})`)}) edges
      where ${projectId}::bigint in (source_project_id, target_project_id))`;

/** Evidence on a target that its source has too, as with most "mentioned in" notes. */
const ECHOES_SOURCE = sql`e.role = 'target' and exists (
  select from reference_evidence told
  where told.item_type = o.type and told.item_id = o.id and told.role = 'source'
    and (told.type = e.type or (told.type = 'closes' and e.type = 'mentioned'))
    and (told.other_project_id, told.other_type, told.other_iid) = (i.project_id, i.type, i.iid)
  offset 0)`;

/**
 * More than `limit` references after a place, if there are so many. Each is listed under one item that
 * attests it, its source if it can be. Merge requests come before issues, each the newest first.
 */
export async function onward(
  context: Context,
  wanted: Wanted & { limit: number; projectId: number | undefined },
  after: Place,
): Promise<Placed[]> {
  const { limit, projectId } = wanted;
  const found: Placed[] = [];
  let from: ItemId = { type: after[0] === 0 ? "merge_request" : "issue", id: -after[1] };
  for (let size = limit + 2; ; size = Math.min(size * 2, MAX_BATCH)) {
    const holders = await context.rows<ItemId>(sql`
      select distinct e.item_type as type, e.item_id as id
      from ${withEnds(sql`reference_evidence`)}
      where ${allOf(
        sql`(e.item_type, e.item_id) <= (${from.type}::text, ${from.id}::bigint)`,
        sql`not (${ECHOES_SOURCE})`,
        wanted.type?.length && sql`e.type = any(${wanted.type}::text[])`,
        wanted.resolved !== undefined && sql`(o.id is not null) = ${wanted.resolved}::boolean`,
        projectId !== undefined && sql`${mayTouch(projectId)} and ${projectId}::bigint in (p.id, op.id)`,
      )}
      order by e.item_type desc, e.item_id desc
      limit ${size}`);
    const held = new Set(holders.map(({ type, id }) => `${type} ${id}`));
    for (const edge of await edgesOf(context, holders)) {
      const end = edge.source_attests ? "source" : "target";
      const [type, id] = [edge[`${end}_type`], edge[`${end}_id`] ?? 0];
      const place: Place = [type === "merge_request" ? 0 : 1, -id, nameOf(edge)];
      const isInProject =
        projectId === undefined || [edge.source_project_id, edge.target_project_id].includes(projectId);
      if (!held.has(`${type} ${id}`) || !isInProject || !isWanted(edge, wanted)) continue;
      if (compare(place, after) > 0) found.push({ edge, place });
    }
    const last = holders[size - 1];
    if (!last || found.length > limit) return found;
    from = { type: last.type, id: last.id - 1 };
  }
}
