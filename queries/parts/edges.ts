/** References, put together from their evidence at query time, so that they follow syncs and renames. */
import { z } from "zod";
import type { ItemType } from "../../gitlab/fields.ts";
import type { Context } from "../definition.ts";
import { type Sql, sql } from "../sql.ts";
import { refOf } from "./items.ts";

export const referenceType = z.enum(["closes", "mentioned", "related", "blocks", "duplicate", "moved"]);

export const referenceRow = z.object({
  source: z
    .string()
    .describe("The item that mentions, closes or blocks, or that was moved or is the duplicate"),
  target: z.string(),
  type: referenceType,
  methods: z.array(z.enum(["api", "note_parse", "description_parse"])),
  resolved: z.boolean().describe("Both ends are in the mirror"),
  source_title: z.string().nullable(),
  source_state: z.string().nullable(),
  target_title: z.string().nullable(),
  target_state: z.string().nullable(),
});

export type ReferenceRow = z.infer<typeof referenceRow>;

export interface ItemId {
  type: ItemType;
  id: number;
}

/** These items as a table, `wanted (type, id)`. */
const listedItems = (items: ItemId[]): Sql =>
  sql`unnest(${items.map(({ type }) => type)}::text[], ${items.map(({ id }) => id)}::bigint[]) as wanted (type, id)`;

/** The condition that an item `i` is one of these. */
export const isAmong = (items: ItemId[]): Sql => sql`(i.type, i.id) in (select * from ${listedItems(items)})`;

/** An end that is outside the mirror, or gone, has no id. */
export interface Edge extends ReferenceRow {
  source_type: ItemType;
  source_id: number | null;
  target_type: ItemType;
  target_id: number | null;
  source_project_id: number | null;
  target_project_id: number | null;
  /** Some of the evidence is in the source's own payloads. */
  source_attests: boolean;
}

/** Evidence `e`, with the item `i` and project `p` that gave it, and the other end's `o` and `op`. */
export const withEnds = (evidence: Sql): Sql => sql`${evidence} e
  join items i on i.type = e.item_type and i.id = e.item_id and i.gone_at is null
  join projects p on p.id = i.project_id and p.mirrored
  left join project_paths named on named.path = lower(e.other_path)
  left join items by_id on by_id.type = e.other_type and by_id.id = e.other_id
  left join projects op on op.id = coalesce(e.other_project_id, named.project_id, by_id.project_id)
  left join items o on o.project_id = op.id and o.type = e.other_type
    and o.iid = coalesce(e.other_iid, by_id.iid) and o.gone_at is null and op.mirrored`;

export const OTHER_REF = refOf(
  sql`coalesce(op.path, e.other_path)`,
  sql`e.other_type`,
  sql`coalesce(e.other_iid, by_id.iid)`,
);

const ends = (own: Sql, other: Sql, name: Sql) => sql`
  case when way.forward then ${own} else ${other} end as source${name},
  case when way.forward then ${other} else ${own} end as target${name}`;

/**
 * A statement that gives an `Edge` for each reference in some rows of `reference_evidence`. A `related`
 * link has no direction and both ends report it, so it is given once, from the item with the lower id.
 */
export const edgesIn = (evidence: Sql): Sql => sql`
  select source, target, type, methods, resolved, source_title, source_state, target_title, target_state,
    source_type, source_id, target_type, target_id, source_project_id, target_project_id, source_attests
  from (
    select min(source collate "C") as source, min(target collate "C") as target, type,
      array_agg(distinct method) as methods, bool_and(source_id is not null and target_id is not null) as resolved,
      min(source_title) as source_title, min(source_state) as source_state,
      min(target_title) as target_title, min(target_state) as target_state,
      min(source_type) as source_type, min(source_id) as source_id,
      min(target_type) as target_type, min(target_id) as target_id,
      min(source_project_id) as source_project_id, min(target_project_id) as target_project_id,
      bool_or(forward) as source_attests,
      bool_or(type = 'closes') over (partition by lower(source), lower(target)) as also_closes
    from (
      select e.type, e.method, way.forward,
        ${ends(refOf(sql`p.path`, sql`i.type`, sql`i.iid`), OTHER_REF, sql``)},
        ${ends(sql`i.type`, sql`e.other_type`, sql`_type`)},
        ${ends(sql`i.id`, sql`o.id`, sql`_id`)},
        ${ends(sql`p.id`, sql`op.id`, sql`_project_id`)},
        ${ends(sql`i.title`, sql`o.title`, sql`_title`)},
        ${ends(sql`i.state`, sql`o.state`, sql`_state`)}
      from ${withEnds(evidence)}
      cross join lateral (
        select case e.type when 'related' then o.id is null or i.id < o.id else e.role = 'source' end as forward
      ) way
    ) signs
    where source <> target
    group by lower(source), lower(target), type
  ) grouped
  where not (type = 'mentioned' and also_closes)`;

/** The rows of `reference_evidence` that have one of these items at either end. */
export const evidenceAbout = (items: ItemId[]): Sql => sql`(
  select found.*
  from ${listedItems(items)}
  join items w on w.type = wanted.type and w.id = wanted.id
  cross join lateral (
    select * from reference_evidence where item_type = w.type and item_id = w.id
    union all
    select * from reference_evidence where other_type = w.type and other_id = w.id
    union all
    select * from reference_evidence
    where other_type = w.type and other_iid = w.iid and w.project_id =
      coalesce(other_project_id, (select project_id from project_paths where path = lower(other_path)))
    offset 0
  ) found)`;

/** Every reference to or from these items, by source, target and type. */
export const edgesOf = (context: Context, items: ItemId[]): Promise<Edge[]> =>
  context.lookUp<Edge>(sql`${edgesIn(evidenceAbout(items))} order by source, target, type`);

/** The ends of an edge that are in the mirror. */
export const endsOf = (edge: Edge): (ItemId & { ref: string })[] =>
  [
    { type: edge.source_type, id: edge.source_id, ref: edge.source },
    { type: edge.target_type, id: edge.target_id, ref: edge.target },
  ].flatMap(({ id, ...end }) => (id === null ? [] : [{ ...end, id }]));

export const toReferenceRow = (edge: Edge): ReferenceRow => referenceRow.parse(edge);
