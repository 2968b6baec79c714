/** What a reply says, in one shape whether it came by REST or GraphQL. */
import type { Approval, ChangedFile, Link, ResourceEvent, Todo } from "./children.ts";
import type { ItemAddress, ItemKey, ItemType, User } from "./fields.ts";
import type { Item } from "./item.ts";
import type { Discussion } from "./note.ts";
import type { Label, Milestone, Project } from "./project.ts";

/** What a request asked about. */
export interface Asked {
  kind: string;
  project_id?: number | undefined;
  item_type?: ItemType | undefined;
  item_id?: number | undefined;
  iid?: number | undefined;
}

export interface Listing<T> {
  entries: T[];
  /** Every page arrived and every entry was read. Only then does absence prove anything. */
  complete: boolean;
}

export const RESOURCE_EVENT_KINDS = ["state_events", "label_events", "milestone_events"] as const;
export type ResourceEventKind = (typeof RESOURCE_EVENT_KINDS)[number];

type OfItem<K extends string, T> = { kind: K; of: ItemKey } & Listing<T>;

export type ChildFact =
  | (OfItem<"discussions", Discussion> & { via: "rest" | "graphql" })
  | OfItem<ResourceEventKind, ResourceEvent>
  | OfItem<"links", Link>
  | OfItem<"closes", ItemAddress>
  | OfItem<"files", ChangedFile>
  | OfItem<"approvals", Approval>
  /** At most one entry: an issue's work-item status, or a merge request's pipeline status. */
  | OfItem<"status", { name: string; category: string | null }>
  /** No entries: a bulk query has shown which kinds of resource event the issue lacks. */
  | OfItem<"activity", never>;

export interface Unreadable {
  kind: "unreadable";
  /** The kind of fact that it should have been; `issue` or `merge_request` for an item. */
  about: string;
  projectId: number | null;
  of: ItemKey | null;
  /** The entry's id, where it has one. */
  id: string | null;
  reason: string;
  page: number;
}

export type Fact =
  | { kind: "viewer"; user: User }
  | { kind: "user"; user: User }
  | { kind: "project"; project: Project }
  | ({ kind: "labels"; projectId: number } & Listing<Label>)
  | ({ kind: "milestones"; projectId: number } & Listing<Milestone>)
  | ({ kind: "todos" } & Listing<Todo>)
  | { kind: "item"; of: ItemKey; item: Item }
  | ChildFact
  | Unreadable;

export const isChildFact = (fact: Fact): fact is ChildFact => "of" in fact && "entries" in fact;
