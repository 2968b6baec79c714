/**
 * What the writer knows: a fold over the log. It holds digests and times, never text, and is plain
 * JSON so that it can be cached. Every time in it is GitLab's, in milliseconds.
 */
import type { ItemKey, ItemType } from "../../gitlab/fields.ts";
import type { Head } from "../../log/event-log.ts";
import type { ProjectCoverage, RedactionRule, Walk } from "../../log/events.ts";
import { EMPTY_HEAD } from "../../log/line.ts";

/** Raise it when the fold or these types change, so that cached ledgers are made again. */
export const LEDGER_VERSION = 2;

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

/** A recorded reply: the digest of its exact text, and the parts that it settled, a bit each. */
export type KnownReply = [digest: number, parts: number];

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
  /** A listing that should have held it did not. Only a 404 makes it `gone`. */
  missing?: true;
  gone?: true;
  /** The last request for one of its parts failed, so it goes after the others. */
  failed?: true;
}

export interface ListRecord {
  /** By iid. */
  items: Record<number, ItemRecord>;
  /** Everything that was updated before this has been listed. */
  cursor: number | null;
  /** When the last finished pass of each scope began. */
  listedAt: Partial<Record<Walk["scope"], number>>;
  /** Unfinished passes, each with the position of its first page. */
  walks: Partial<Record<Walk["scope"], { walk: Walk; firstPosition: number }>>;
  /** Items have changed without their `updated_at` moving, as when a label is renamed. */
  stale?: true;
  /** Items whose iid another item has taken. */
  displaced: { id: number; iid: number }[];
}

export interface CatalogRecord {
  readAt: number;
  digest: number;
  /** A digest of each name, by id. */
  names: Record<number, number>;
}

export interface ProjectRecord {
  id: number;
  path: string;
  digest: number;
  mirrored: boolean;
  /** The user took it out, so its group does not bring it back. */
  removed?: true;
  /** The features that the project has switched off. */
  disabled: ItemType[];
  lists: Record<ItemType, ListRecord>;
  labels?: CatalogRecord;
  milestones?: CatalogRecord;
  coverage?: ProjectCoverage;
}

export interface Ledger {
  version: number;
  head: Head;
  gitlabUrl: string | null;
  viewer: { id: number; username: string } | null;
  lastRun: number;
  /** The last run has no end in the log. */
  isRunOpen: boolean;
  groups: string[];
  wanted: string[];
  projects: Record<number, ProjectRecord>;
  usernames: Record<number, string>;
  todos?: { readAt: number; digest: number };
  /** The digest of the last recorded reply to each request that is not about items. */
  replies: Record<string, number>;
  /** The standing rules, in the order in which they apply. */
  redactions: (RedactionRule & { position: number })[];
}

export const emptyLedger = (): Ledger => ({
  version: LEDGER_VERSION,
  head: EMPTY_HEAD,
  gitlabUrl: null,
  viewer: null,
  lastRun: 0,
  isRunOpen: false,
  groups: [],
  wanted: [],
  projects: {},
  usernames: {},
  replies: {},
  redactions: [],
});

export const emptyList = (): ListRecord => ({
  items: {},
  cursor: null,
  listedAt: {},
  walks: {},
  displaced: [],
});

export const mirroredProjects = (ledger: Ledger): ProjectRecord[] =>
  Object.values(ledger.projects).filter((project) => project.mirrored);

export const liveItems = (list: ListRecord): ItemRecord[] =>
  Object.values(list.items).filter((item) => !item.gone);

export const recordOf = (ledger: Ledger, of: ItemKey): ItemRecord | undefined =>
  ledger.projects[of.projectId]?.lists[of.type].items[of.iid];

/** A way in which a reply differs from what the log held before. */
export interface Difference {
  projectId: number | null;
  item?: { type: ItemType; iid: number };
  /** `item`, `project`, `user`, or the kind of listing. */
  kind: string;
  /** `missing` was not in the mirror, and `gone` is no longer on GitLab. */
  change: "missing" | "changed" | "gone";
}
