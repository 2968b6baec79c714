/** Which parts of which items a sync should read. */
import { MINUTE, SECOND } from "../base/duration.ts";
import type { Settings } from "../base/settings.ts";
import type { ItemType } from "../gitlab/fields.ts";
import { type ItemRecord, type Part, slotOf } from "./ledger/ledger.ts";

/** GitLab drops, and does not defer, a change of `updated_at` within this time of the last one. */
const TOUCH_THROTTLE = 60 * SECOND;
const MARGIN = 15 * SECOND;

const RESOURCE_EVENTS = ["state_events", "label_events", "milestone_events"] as const;

/** What is read after the threads. */
export const HISTORY_PARTS = {
  issue: [...RESOURCE_EVENTS, "links"],
  merge_request: ["files", "closes", "approvals", ...RESOURCE_EVENTS, "line_ranges"],
} as const;

export type RestPart = "discussions" | (typeof HISTORY_PARTS)[ItemType][number];

export const historyParts = (type: ItemType, { skip }: Settings): RestPart[] =>
  HISTORY_PARTS[type].filter((part) => !skip.includes(part));

export const readAt = (item: ItemRecord, part: Part): number => item.readAt[slotOf(part)] ?? 0;

/** Whether a part is unread, or was read while a change could still have left `updated_at` as it was. */
export function isDue(item: ItemRecord, part: Part, now: number): boolean {
  if (readAt(item, part) === 0) return true;
  const throttleEnds = item.updatedAt + TOUCH_THROTTLE;
  // An item that is dated in the future would never settle, so the sweep looks after it.
  if (readAt(item, part) >= throttleEnds + MARGIN || item.updatedAt > now + 5 * MINUTE) return false;
  return part === "discussions" || now >= throttleEnds;
}

/** The parts that can change with no trace in the item: by a deletion, a rename or a loss of access. */
const SWEPT_RARELY: Part[] = ["activity", "links", "closes", "approvals"];

/** When the sweep should next read a part. */
export function sweepAt(item: ItemRecord, part: Part, { sweepOpenEvery, sweepAllEvery }: Settings): number {
  if (part !== "discussions" && !SWEPT_RARELY.includes(part)) return Number.POSITIVE_INFINITY;
  const isFrequent = part === "discussions" && item.open;
  return readAt(item, part) + (isFrequent ? Math.min(sweepOpenEvery, sweepAllEvery) : sweepAllEvery);
}
