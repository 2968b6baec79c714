/** A reference as one of its ends sees it. */
import { z } from "zod";
import type { Edge } from "./edges.ts";

/** What this item is to the other, when it is a reference's source and when it is its target. */
const RELATIONS = {
  closes: ["closes", "closed_by"],
  related: ["related", "related"],
  blocks: ["blocks", "blocked_by"],
  duplicate: ["duplicate_of", "duplicated_by"],
  moved: ["moved_to", "moved_from"],
  mentioned: ["mentions", "mentioned_in"],
} as const;

export const relation = z.enum(Object.values(RELATIONS).flat());

export const linkedItem = z.object({
  relation,
  ref: z.string(),
  title: z.string().nullable(),
  state: z.string().nullable(),
  resolved: z.boolean().describe("It is in the mirror"),
});

/** By name, since an end that is gone has no id. */
export function linkFrom(item: { ref: string }, edge: Edge): z.infer<typeof linkedItem> {
  const isSource = edge.source === item.ref;
  const other = isSource ? "target" : "source";
  return {
    relation: RELATIONS[edge.type][isSource ? 0 : 1],
    ref: edge[other],
    title: edge[`${other}_title`],
    state: edge[`${other}_state`],
    resolved: edge.resolved,
  };
}

/** Sorts what closes first, and mere mentions last. */
export const strongestFirst = (a: Edge, b: Edge): number =>
  Object.keys(RELATIONS).indexOf(a.type) - Object.keys(RELATIONS).indexOf(b.type);
