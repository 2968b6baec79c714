/**
 * What the writer knows: a fold over the log. It holds digests and times, never text, and apart from
 * the item tables it is plain JSON, so that it can be cached. Every time in it is GitLab's, in milliseconds.
 */
import type { ItemType } from "../../gitlab/fields.ts";
import type { Head } from "../../log/event-log.ts";
import type { ProjectCoverage, RedactionRule, Walk } from "../../log/events.ts";
import { EMPTY_HEAD } from "../../log/line.ts";
import { createItemTable, type ItemTable } from "./item-table.ts";

/** Raise it when the fold or these types change, so that cached ledgers are made again. */
export const LEDGER_VERSION = 5;

export interface ListRecord {
  items: ItemTable;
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
  /** One of the project's items has changed since it was read. */
  due?: true;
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
  /** By user, how many listings of resource events are swept for the sake of their name. */
  witnesses: Record<number, number>;
  /** Whether GitLab answers bulk queries for threads, as far as is known. */
  servesBulk: Partial<Record<ItemType, boolean>>;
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
  witnesses: {},
  servesBulk: {},
  replies: {},
  redactions: [],
});

export const emptyList = (): ListRecord => ({
  items: createItemTable(),
  cursor: null,
  listedAt: {},
  walks: {},
  displaced: [],
});

export const mirroredProjects = (ledger: Ledger): ProjectRecord[] =>
  Object.values(ledger.projects).filter((project) => project.mirrored);

/** By id or whole path, mirrored or not. A path that a project gave up may be another's now. */
export function projectNamed(ledger: Ledger, name: string): ProjectRecord | undefined {
  const named = Object.values(ledger.projects).filter(
    ({ id, path }) => String(id) === name || path.toLowerCase() === name.toLowerCase(),
  );
  return named.find(({ mirrored }) => mirrored) ?? named[0];
}

/** A way in which a reply differs from what the log held before. */
export interface Difference {
  projectId: number | null;
  item?: { type: ItemType; iid: number };
  /** `item`, `project`, `user`, or the kind of listing. */
  kind: string;
  /** `missing` was not in the mirror, and `gone` is no longer on GitLab. */
  change: "missing" | "changed" | "gone";
}
