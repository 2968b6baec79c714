import { z } from "zod";
import type { ItemType } from "../../gitlab/fields.ts";
import { type Context, defineQuery } from "../definition.ts";
import { warnOfCoverage } from "../parts/coverage.ts";
import {
  type Edge,
  edgesIn,
  edgesOf,
  endsOf,
  type ItemId,
  referenceRow,
  referenceType,
  toReferenceRow,
  withEnds,
} from "../parts/edges.ts";
import { countRows, type Key, pageInputs, readCursor, writeCursor } from "../parts/paging.ts";
import { projectIdOf, projectInput } from "../parts/project.ts";
import { refInput, resolveItem } from "../parts/ref.ts";
import { allOf, type Sql, sql } from "../sql.ts";

const MAX_WALKED = 1000;

const referencesInput = z.object({
  ref: refInput.optional().describe("Only references to and from this issue or merge request"),
  depth: z.int().min(1).max(10).default(1).describe("How many references to follow from that item"),
  project: projectInput,
  type: z.array(referenceType).optional().describe("Of any of these types"),
  resolved: z.boolean().optional().describe("Both ends are in the mirror"),
  ...pageInputs,
});

type Input = z.output<typeof referencesInput>;

/** An edge, and its place in the list: a text, a number, and the edge's own name. */
interface Placed {
  edge: Edge;
  keys: Key[];
}

const nameOf = ({ source, target, type }: Edge) => `${source} ${target} ${type}`;

function compare(a: Key[], b: Key[]): number {
  const at = a.findIndex((key, index) => key !== b[index]);
  return at < 0 ? 0 : (a[at] ?? "") < (b[at] ?? "") ? -1 : 1;
}

const isOfType = (edge: Edge, { type }: Input) => !type?.length || type.includes(edge.type);
const isWanted = (edge: Edge, input: Input) =>
  isOfType(edge, input) && edge.resolved === (input.resolved ?? edge.resolved);

/** The references within `depth` steps of an item, the nearest first. */
async function around(context: Context, start: ItemId & { ref: string }, input: Input): Promise<Placed[]> {
  const found = new Map<string, Placed>();
  const reached = new Set([start.ref]);
  let frontier: ItemId[] = [start];
  for (let step = 1; step <= input.depth && frontier.length > 0; step++) {
    if (reached.size > MAX_WALKED) {
      context.warn(`The walk stopped at depth ${step - 1}, having reached over ${MAX_WALKED} items.`);
      break;
    }
    const edges = (await edgesOf(context, frontier)).filter((edge) => isOfType(edge, input));
    frontier = [];
    for (const edge of edges.filter((each) => !found.has(nameOf(each)))) {
      found.set(nameOf(edge), { edge, keys: ["", step, nameOf(edge)] });
      for (const end of endsOf(edge).filter(({ ref }) => !reached.has(ref))) {
        reached.add(end.ref);
        frontier.push(end);
      }
    }
  }
  return [...found.values()].filter(({ edge }) => isWanted(edge, input));
}

/** The evidence that has either end in a project. */
export const evidenceIn = (projectId: number | undefined): Sql =>
  projectId === undefined
    ? sql`reference_evidence`
    : sql`(select e.* from ${withEnds(sql`reference_evidence`)} where ${projectId}::bigint in (p.id, op.id))`;

/**
 * At least a page of all references, without putting them all together. Each is listed under one of
 * the items that attest it, its source if it can be, and the evidence is walked item by item.
 */
async function onward(context: Context, input: Input, projectId: number | undefined, after: Key[]) {
  const found: Placed[] = [];
  let [type = "", id = 0] = after;
  for (let size = input.limit + 1, bound = sql`>=`; ; size = Math.min(size * 2, 2000), bound = sql`>`) {
    const holders = await context.rows<{ type: ItemType; id: number; project_id: number }>(sql`
      select distinct on (e.item_type, e.item_id) e.item_type as type, e.item_id as id, e.project_id
      from ${withEnds(sql`reference_evidence`)}
      where ${allOf(
        sql`(e.item_type, e.item_id) ${bound} (${type}::text, ${id}::bigint)`,
        input.type?.length && sql`e.type = any(${input.type}::text[])`,
        input.resolved !== undefined && sql`(o.id is not null) = ${input.resolved}::boolean`,
        projectId !== undefined && sql`${projectId}::bigint in (p.id, op.id)`,
      )}
      order by e.item_type, e.item_id
      limit ${size}`);
    const held = new Set(holders.map((each) => `${each.type} ${each.id}`));
    for (const edge of await edgesOf(context, holders)) {
      const end = edge.source_attests ? "source" : "target";
      const holder = [edge[`${end}_type`], edge[`${end}_id`] ?? 0];
      const keys = [...holder, nameOf(edge)];
      const isInProject =
        projectId === undefined || [edge.source_project_id, edge.target_project_id].includes(projectId);
      if (held.has(holder.join(" ")) && isInProject && isWanted(edge, input) && compare(keys, after) > 0)
        found.push({ edge, keys });
    }
    const last = holders[size - 1];
    if (!last || found.length > input.limit) return found;
    ({ type, id } = last);
  }
}

export const references = defineQuery({
  name: "references",
  summary: "List which items close, mention, block or relate to which",
  route: "/references",
  command: {
    name: "refs",
    argument: "ref",
    examples: ["labbook refs group/project#42 --depth 2", "labbook refs --type closes -p project"],
  },
  input: referencesInput,
  output: z.array(referenceRow),
  identifying: ["source", "target", "type"],
  minimal: ["resolved"],
  async run(input, context) {
    const { ref, cursor, limit } = input;
    const item = ref === undefined ? undefined : await resolveItem(context, { ...input, ref });
    const projectId = item?.project_id ?? (await projectIdOf(context, input.project));
    const order = item ? "references around" : "references";
    const after = cursor === undefined ? ["", 0, ""] : readCursor(cursor, order, ["text", "bigint", "text"]);
    await warnOfCoverage(context, ["discussions", "links", "closes"], projectId);

    const found = item ? await around(context, item, input) : await onward(context, input, projectId, after);
    const rest = found.filter(({ keys }) => compare(keys, after) > 0).sort((a, b) => compare(a.keys, b.keys));
    const last = rest.length > limit ? rest[limit - 1] : undefined;
    const result = {
      data: rest.slice(0, limit).map(({ edge }) => toReferenceRow(edge)),
      next_cursor: last ? writeCursor(order, last.keys) : null,
    };
    if (!input.total) return result;
    if (item || (!last && cursor === undefined)) return { ...result, total: found.length };
    const wanted = allOf(
      input.type?.length && sql`type = any(${input.type}::text[])`,
      input.resolved !== undefined && sql`resolved = ${input.resolved}::boolean`,
    );
    return {
      ...result,
      total: await countRows(context, sql`(${edgesIn(evidenceIn(projectId))}) edges`, wanted),
    };
  },
});
