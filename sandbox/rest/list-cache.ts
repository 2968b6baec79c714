import { labelNames } from "../model/lookup.ts";
import type { Item } from "../model/types.ts";
import type { Context } from "../server/exchange.ts";
import { renderItem } from "./entities/items.ts";

const LIFETIME_MICROS = 8 * 3_600_000_000;

export type ListRenderer = (context: Context, item: Item) => unknown;

/**
 * A project's MR list keeps each rendered MR for 8 hours, keyed on little more than `updated_at`.
 * Counts, names, the milestone's title and the head SHA can all be stale in it.
 */
export function createListCache(): ListRenderer {
  const entries = new Map<string, { key: string; expires: number; rendered: string }>();
  return (context, item) => {
    if (item.type === "issue") return renderItem(context, item);
    const now = context.world.clock.micros();
    const people = [item.assignees, item.reviewers].map((users) => users.map((user) => user.id));
    const key = JSON.stringify([item.updatedAt, labelNames(item), people]);
    const slot = `${context.viewer?.id} ${item.id}`;
    const entry = entries.get(slot);
    if (entry?.key === key && now < entry.expires) return JSON.parse(entry.rendered);
    const fresh = renderItem(context, item);
    entries.set(slot, { key, expires: now + LIFETIME_MICROS, rendered: JSON.stringify(fresh) });
    return fresh;
  };
}
