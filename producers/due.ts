/** Which parts of which items a sync should read. */
import { MINUTE } from "../base/duration.ts";
import type { Settings } from "../base/settings.ts";
import { RESOURCE_EVENT_KINDS } from "../gitlab/facts.ts";
import type { ItemType } from "../gitlab/fields.ts";
import {
  bitsOf,
  type ItemRecord,
  type Part,
  readAt,
  settlesAt,
  slotOf,
  sweptParts,
  TOUCH_THROTTLE,
} from "./ledger/item-record.ts";
import type { Ledger, ListRecord } from "./ledger/ledger.ts";
import { NEVER, type Summary } from "./ledger/summary.ts";

/** What is read after the threads. */
export const HISTORY_PARTS = {
  issue: [...RESOURCE_EVENT_KINDS, "links"],
  merge_request: ["files", "closes", "approvals", ...RESOURCE_EVENT_KINDS, "line_ranges"],
} as const;

export type RestPart = "discussions" | (typeof HISTORY_PARTS)[ItemType][number];

export const historyParts = (type: ItemType, { skip }: Settings): RestPart[] =>
  HISTORY_PARTS[type].filter((part) => !skip.includes(part));

/** Only GraphQL carries a status. One that a fallback to REST left unread is owed once GraphQL is back. */
export const owesStatus = ({ graphql }: Settings, { servesBulk }: Ledger, type: ItemType): boolean =>
  graphql && servesBulk[type] === true;

/** Whether a part is unread, or was read while a change could still have left `updated_at` as it was. */
export function isDue(item: ItemRecord, part: Part, now: number): boolean {
  if (readAt(item, part) === 0) return true;
  // An item that is dated in the future would never settle, so the sweep looks after it.
  if (readAt(item, part) >= settlesAt(item) || item.updatedAt > now + 5 * MINUTE) return false;
  return part === "discussions" || now >= item.updatedAt + TOUCH_THROTTLE;
}

export const dueItems = ({ items }: ListRecord, parts: Part[], now: number): ItemRecord[] =>
  items
    .live(({ unsettled }) => (unsettled & bitsOf(...parts)) !== 0)
    .filter((item) => parts.some((part) => isDue(item, part, now)));

export const openSweepEvery = ({ sweepOpenEvery, sweepAllEvery }: Settings): number =>
  Math.min(sweepOpenEvery, sweepAllEvery);

/** When the sweep should next read a part. One that is unread is due, and none of the sweep's business. */
export function sweepAt(item: ItemRecord, part: Part, settings: Settings): number {
  if (readAt(item, part) === 0 || !(sweptParts(item) & bitsOf(part))) return NEVER;
  return (
    readAt(item, part) +
    (part === "discussions" && item.open ? openSweepEvery(settings) : settings.sweepAllEvery)
  );
}

/** The items whose sweep is due, each with the time since when. */
export function overdueItems({ items }: ListRecord, type: ItemType, settings: Settings, now: number) {
  const parts = ["discussions" as const, ...historyParts(type, settings)];
  const mayHold = ({ oldestRead, oldestOpenRead }: Summary) =>
    oldestOpenRead + openSweepEvery(settings) <= now ||
    parts.some((part) => (oldestRead[slotOf(part)] ?? NEVER) + settings.sweepAllEvery <= now);
  return items
    .live(mayHold)
    .map((item) => ({ item, at: Math.min(...parts.map((part) => sweepAt(item, part, settings))) }))
    .filter(({ at }) => at <= now);
}

/** The pass that a list is due for, if any. */
export function passDue(list: ListRecord, settings: Settings, now: number): "all" | "open" | undefined {
  const isOld = (scope: "all" | "open", every: number) =>
    list.walks[scope] || (list.listedAt[scope] ?? 0) + every <= now;
  if (list.stale || isOld("all", settings.sweepAllEvery)) return "all";
  return isOld("open", settings.sweepOpenEvery) ? "open" : undefined;
}
