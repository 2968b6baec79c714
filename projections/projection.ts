import type { Fact } from "../gitlab/facts.ts";
import type { ItemKey } from "../gitlab/fields.ts";
import { readReply } from "../gitlab/read-reply.ts";
import { type Entry, isAuditOnly, successfulReply } from "../log/entries.ts";
import type { Store } from "./store.ts";
import type { Table } from "./table.ts";

/** One entry of the log, with what its reply says. */
export interface Step extends Entry {
  facts: Fact[];
}

/**
 * A pure function from the log to some tables: no clock, network, randomness or settings. It reads
 * no other projection's tables, so each can be rebuilt alone; queries do the joining.
 */
export interface Projection {
  name: string;
  /** Raise it whenever the same log would give other tables or rows. labbook then rebuilds them. */
  version: number;
  tables: Table[];
  /** It is slow to build, so it follows the others and may lag. Only the queries that need it wait. */
  background?: boolean;
  /** The kinds of request whose replies it reads; all without it. A lane parses no reply that nobody reads. */
  reads?: string[];
  project(step: Step, store: Store): void;
}

export function toStep(entry: Entry): Step {
  const reply = isAuditOnly(entry) ? undefined : successfulReply(entry);
  const { event, pages } = entry;
  return { event, pages, facts: reply?.bodies ? readReply(reply.subject, reply.bodies, reply.whole) : [] };
}

/** The columns by which a row belongs to an item. */
export const ITEM_COLUMNS = { project_id: "bigint", item_type: "text", item_id: "bigint" } as const;
export const ITEM_SCOPE = ["item_type", "item_id"] as const;

export const itemColumns = (of: ItemKey) => ({
  project_id: of.projectId,
  item_type: of.type,
  item_id: of.id,
});
