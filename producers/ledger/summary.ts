/** What can be said about many items without looking at any of them. Gone items do not count. */
import { type ItemRecord, PARTS, readAt, settlesAt, sweptParts } from "./item-record.ts";

/** Later than any time, and unlike Infinity it survives JSON. */
export const NEVER = 9e15;

export interface Summary {
  count: number;
  missing: number;
  /** The latest `updated_at`, or 0. */
  newest: number;
  /** By part, how many items have not had it read since they changed. */
  unread: number[];
  /** The parts, a bit each, that some item has unread, or read only within the throttle. */
  unsettled: number;
  /** By part, the longest ago that it was read for an item whose sweep includes it. */
  oldestRead: number[];
  /** The same for the threads of open items. */
  oldestOpenRead: number;
}

const emptySummary = (): Summary => ({
  count: 0,
  missing: 0,
  newest: 0,
  unread: PARTS.map(() => 0),
  unsettled: 0,
  oldestRead: PARTS.map(() => NEVER),
  oldestOpenRead: NEVER,
});

export function summarize(items: ItemRecord[]): Summary {
  const all = emptySummary();
  for (const item of items) {
    all.count++;
    if (item.missing) all.missing++;
    all.newest = Math.max(all.newest, item.updatedAt);
    if (item.open) all.oldestOpenRead = Math.min(all.oldestOpenRead, readAt(item, "discussions") || NEVER);
    const [settled, swept] = [settlesAt(item), sweptParts(item)];
    item.readAt.forEach((at, slot) => {
      if (at === 0 || at < settled) all.unsettled |= 1 << slot;
      if (at === 0) all.unread[slot] = (all.unread[slot] ?? 0) + 1;
      else if (swept & (1 << slot)) all.oldestRead[slot] = Math.min(all.oldestRead[slot] ?? NEVER, at);
    });
  }
  return all;
}

export function combine(summaries: Summary[]): Summary {
  const all = emptySummary();
  for (const each of summaries) {
    all.count += each.count;
    all.missing += each.missing;
    all.newest = Math.max(all.newest, each.newest);
    all.unsettled |= each.unsettled;
    all.oldestOpenRead = Math.min(all.oldestOpenRead, each.oldestOpenRead);
    for (let slot = 0; slot < PARTS.length; slot++) {
      all.unread[slot] = (all.unread[slot] ?? 0) + (each.unread[slot] ?? 0);
      all.oldestRead[slot] = Math.min(all.oldestRead[slot] ?? NEVER, each.oldestRead[slot] ?? NEVER);
    }
  }
  return all;
}
