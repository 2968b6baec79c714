/**
 * Cuts the log into batches, and runs the projections over each. Nothing here writes.
 *
 * 1. A batch never ends between the pages of one listing.
 * 2. A project's removal ends its batch, so that it deletes the same rows under any batching.
 */
import { createGrouper, type Entry } from "../log/entries.ts";
import type { EventLog, Head } from "../log/event-log.ts";
import type { Fetch, LogEvent } from "../log/events.ts";
import { sha256 } from "../log/line.ts";
import { type Projection, toStep } from "./projection.ts";
import { createScopeFilter } from "./scope-filter.ts";
import { createChanges } from "./store.ts";

/** Where some projections stand, and how far to go. It is plain data. */
export interface Stand {
  /** Each projection's checkpoint, by its name. */
  reached: Map<string, Head>;
  /** The log's head when the tables were made. */
  madeAt: number;
  until: number;
  /** The memory of a scope filter, if the tables began empty. */
  written: Uint8Array | undefined;
}

export interface Batch {
  end: Head;
  /** Its weight, in bytes of reply text. */
  bytes: number;
  /** The id of the project that its last event removes. */
  removed: number | undefined;
  /** It may be called once, and only after the batch before has been written. */
  writes: ReturnType<typeof createChanges>["writes"];
}

/** `limit` is asked how many bytes the next batch may take in. */
export type ReadBatches = (stand: Stand, limit: () => number) => AsyncGenerator<Batch, void>;

/** What an event costs a batch beyond its body, as if it were text. */
const EVENT_WEIGHT = 1500;
const SKIPPED_WEIGHT = 200;

/** The tables cannot go on from where they stand, and must be made anew. */
export class Outdated extends Error {}

/** Gives a function that runs the projections over an entry. Those that have `reached` it are left out. */
export function createProjecting(projections: Projection[], { reached, written }: Partial<Stand> = {}) {
  const changes = createChanges(written && createScopeFilter(written));
  const starts = projections.map((each) => ({ ...each, after: reached?.get(each.name)?.position ?? 0 }));
  function project(entry: Entry): void {
    const step = toStep(entry);
    const store = changes.storeAt(step.event.position);
    for (const { after, project } of starts) if (step.event.position > after) project(step, store);
  }
  return { project, writes: changes.writes };
}

/** Reads up to the head that the log has when it begins. */
export const readingBatches = (log: EventLog, all: Projection[]): ReadBatches =>
  async function* (stand, limit) {
    const projections = all.filter(({ name }) => stand.reached.has(name));
    const kinds = projections.every(({ reads }) => reads)
      ? projections.flatMap(({ reads = [] }) => reads)
      : undefined;
    /** The pages of a listing are never passed over, so that the grouper knows where one ends. */
    function isRead({ type, data }: LogEvent): boolean {
      const { subject, page } = (data ?? {}) as Partial<Fetch>;
      return !kinds || type !== "fetch" || page !== undefined || kinds.includes(subject?.kind ?? "");
    }

    const grouper = createGrouper();
    let [previous] = [...stand.reached.values()].sort((a, b) => a.position - b.position);
    let projecting = createProjecting(projections, stand);
    let batch: Batch | undefined;
    let bytes = 0;
    reading: for await (const events of log.read((previous?.position ?? 0) + 1)) {
      for (const event of events) {
        const { position, hash } = event;
        if (position > stand.until) break reading;
        if (previous && hash !== sha256(previous.hash + event.header)) throw new Outdated("another log");
        previous = undefined;
        // Tables that were made after a redaction have only ever read the erased text.
        if (event.type === "redacted" && position > stand.madeAt) throw new Outdated("redaction");
        const [entry] = isRead(event) ? grouper.push([event]) : [];
        bytes += isRead(event) ? (event.body?.length ?? 0) + EVENT_WEIGHT : SKIPPED_WEIGHT;
        if (grouper.isMidListing()) continue;
        if (entry) projecting.project(entry);
        const removed = entry?.event.type === "project_removed" ? entry.event.data.project_id : undefined;
        batch = { end: { position, hash }, bytes, removed, writes: projecting.writes };
        if (bytes < limit() && removed === undefined) continue;
        yield batch;
        [projecting, batch, bytes] = [createProjecting(projections, stand), undefined, 0];
      }
    }
    if (batch) yield batch;
  };
