/** What the ledger holds about one item, and the two rules that say when its parts are read again. */
import { SECOND } from "../../base/duration.ts";

/** What is read for an item besides the item itself. Items index their arrays by this order. */
export const PARTS = [
  "discussions",
  "status",
  "line_ranges",
  "activity",
  "state_events",
  "label_events",
  "milestone_events",
  "links",
  "closes",
  "files",
  "approvals",
] as const;

export type Part = (typeof PARTS)[number];

export const slotOf = (part: Part): number => PARTS.indexOf(part);

export const bitsOf = (...parts: Part[]): number =>
  parts.reduce((bits, part) => bits | (1 << slotOf(part)), 0);

/** A recorded reply: the digest of its exact text, and the parts that it settled, a bit each. */
type KnownReply = [digest: number, parts: number];

export interface ItemRecord {
  id: number;
  iid: number;
  updatedAt: number;
  open: boolean;
  /** Of the exact text, of what it means, and of the fields that move when a part may have. */
  textDigest: number;
  digest: number;
  activityDigest: number;
  /** The position of the last reply that held it. */
  seenAt: number;
  /** When each part was last read whole. 0 where it has not been since the item changed. */
  readAt: number[];
  partDigests: number[];
  /** By kind of request. */
  replies: Record<string, KnownReply>;
  /** The kinds of resource event, a bit each, that are swept to learn the present name of a user in them. */
  witnesses?: number;
  /** GitLab did not show it where it should have. Only a 404 for the item itself makes it `gone`. */
  missing?: true;
  gone?: true;
  /** The last request for one of its parts failed, so it goes after the others. */
  failed?: true;
}

export const readAt = (item: ItemRecord, part: Part): number => item.readAt[slotOf(part)] ?? 0;

/** GitLab drops, and does not defer, a change of `updated_at` within this time of the last one. */
export const TOUCH_THROTTLE = 60 * SECOND;
const MARGIN = 15 * SECOND;

/** What is read from this time on cannot be outdated by a change that the throttle hides. */
export const settlesAt = (item: ItemRecord): number => item.updatedAt + TOUCH_THROTTLE + MARGIN;

const CHANGE_SILENTLY = bitsOf("discussions", "links", "closes", "approvals");

/** The parts that can change with no trace in the item: by a deletion, a rename or a loss of access. */
export const sweptParts = (item: ItemRecord): number => CHANGE_SILENTLY | (item.witnesses ?? 0);
