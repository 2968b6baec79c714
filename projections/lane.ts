/**
 * Replays the log into one schema. The live tables, a rebuild, a check and a snapshot are all lanes.
 *
 * 1. A batch's rows and its checkpoints commit in one transaction.
 * 2. A checkpoint never lies between the pages of one listing.
 * 3. A checkpoint holds its event's hash, so tables that came from another log are recognised.
 * 4. A project's removal ends its batch, so that it deletes the same rows under any batching.
 */
import { createGrouper, type Entry } from "../log/entries.ts";
import type { EventLog, Head } from "../log/event-log.ts";
import type { Fetch, LogEvent } from "../log/events.ts";
import { sha256 } from "../log/line.ts";
import { type Database, quoted } from "./database/database.ts";
import { type Projection, toStep } from "./projection.ts";
import { deleteProject } from "./removal.ts";
import { createTables, dropSchema, readCheckpoints } from "./schema.ts";
import { createScopeFilter, type ScopeFilter } from "./scope-filter.ts";
import { createBatch } from "./store.ts";

export interface LaneOptions {
  db: Database;
  log: EventLog;
  schema: string;
  /** Their tables exist in the schema, at these versions. */
  projections: Projection[];
  /** How much reply text one transaction takes in. No query is answered while it runs. */
  batchBytes?: number | undefined;
  /** Whether queries are coming in. Batches are then smaller, which costs speed and spares them a long wait. */
  isBeingAsked?: (() => boolean) | undefined;
  /** PGlite's calls never yield, so without a pause here no query would be heard. */
  betweenBatches?: (() => Promise<void>) | undefined;
}

export interface Stretch {
  /** The last position to apply. */
  until?: number;
  /** Asked after each batch. */
  shouldPause?: (position: number) => boolean;
}

/** What an event costs a batch beyond its body, as if it were text. */
const EVENT_WEIGHT = 1500;
const SKIPPED_WEIGHT = 200;
const POLITE_BATCH_BYTES = 256 << 10;

/** The tables cannot go on from where they stand, and must be made anew. */
export class Outdated extends Error {}

/** Runs the projections over some entries. `wants` says whether one has yet to see a position. */
export function batchOf(
  entries: Entry[],
  projections: Projection[],
  wants: (projection: Projection, position: number) => boolean = () => true,
  written?: ScopeFilter,
) {
  const batch = createBatch(written);
  for (const entry of entries) {
    const step = toStep(entry);
    const store = batch.storeAt(step.event.position);
    for (const projection of projections) {
      if (wants(projection, step.event.position)) projection.project(step, store);
    }
  }
  return batch;
}

export async function openLane(options: LaneOptions) {
  const { db, log, schema, projections, batchBytes = 3 << 20, betweenBatches, isBeingAsked } = options;
  const batchLimit = () => (isBeingAsked?.() ? Math.min(batchBytes, POLITE_BATCH_BYTES) : batchBytes);
  const names = projections.map(({ name }) => name);
  const stored = (await db.read(schema, readCheckpoints)).filter((each) => names.includes(each.projection));
  const reached = new Map<string, Head>(stored.map((each) => [each.projection, each]));
  const position = () => Math.min(...names.map((name) => reached.get(name)?.position ?? 0));
  const written = stored.every((each) => each.position === 0) ? createScopeFilter() : undefined;
  const madeAt = Math.min(...stored.map((each) => each.made_at));

  const kinds = projections.every(({ reads }) => reads)
    ? projections.flatMap(({ reads = [] }) => reads)
    : undefined;
  /** The pages of a listing are never passed over, so that the grouper knows where one ends. */
  function isRead({ type, data }: LogEvent): boolean {
    const { subject, page } = (data ?? {}) as Partial<Fetch>;
    return !kinds || type !== "fetch" || page !== undefined || kinds.includes(subject?.kind ?? "");
  }

  /** Throws unless the event may follow what the tables hold. */
  function admit(event: LogEvent, previous: Head | undefined): void {
    if (previous && event.hash !== sha256(previous.hash + event.header)) throw new Outdated("another log");
    // Tables that were made after a redaction have only ever read the erased text.
    if (event.type === "redacted" && event.position > madeAt) throw new Outdated("redaction");
  }

  async function apply(entries: Entry[], end: Head): Promise<void> {
    const wants = ({ name }: Projection, at: number) => at > (reached.get(name)?.position ?? 0);
    const batch = batchOf(entries, projections, wants, written);
    const changed = await db.write(schema, async (tx) => {
      await tx.exec("set local enable_seqscan = off");
      await tx.rows(
        "update checkpoints set position = $1, hash = $2 where projection = any($3) and position < $1",
        [end.position, end.hash, names],
      );
      const counts = await batch.commit(tx);
      const last = entries.at(-1)?.event;
      if (last?.type === "project_removed") {
        const behind = projections.filter((each) => wants(each, last.position));
        await deleteProject(tx, behind, last.data.project_id, counts);
      }
      return counts;
    });
    for (const name of names)
      if ((reached.get(name)?.position ?? 0) < end.position)
        reached.set(name, { position: end.position, hash: end.hash });
    changed.set("checkpoints", names.length);
    await db.noteChanges(new Map([...changed].map(([table, rows]) => [`${quoted(schema)}.${table}`, rows])));
    await betweenBatches?.();
  }

  /** Applies events up to the log's head. Returns false if it paused before that. */
  async function advance({ until = Number.POSITIVE_INFINITY, shouldPause }: Stretch = {}): Promise<boolean> {
    if (position() >= until) return true;
    const grouper = createGrouper();
    let entries: Entry[] = [];
    let bytes = 0;
    let end: Head | undefined;
    let previous = [...reached.values()].find((each) => each.position === position());
    reading: for await (const events of log.read(position() + 1)) {
      for (const event of events) {
        if (event.position > until) break reading;
        admit(event, previous);
        previous = undefined;
        if (isRead(event)) {
          entries.push(...grouper.push([event]));
          bytes += (event.body?.length ?? 0) + EVENT_WEIGHT;
        } else bytes += SKIPPED_WEIGHT;
        if (grouper.isMidListing()) continue;
        end = event;
        if (bytes < batchLimit() && event.type !== "project_removed") continue;
        await apply(entries, end);
        if (shouldPause?.(end.position)) return false;
        [entries, bytes, end] = [[], 0, undefined];
      }
    }
    if (end) await apply(entries, end);
    return true;
  }

  return { schema, projections, position, advance };
}

export type Lane = Awaited<ReturnType<typeof openLane>>;

/** A lane on fresh tables, in a schema that is emptied first. */
export async function createLane(options: LaneOptions): Promise<Lane> {
  const { db, log, schema, projections } = options;
  const { position } = await log.head();
  await dropSchema(db, schema);
  await db.write(schema, (tx) => createTables(tx, schema, projections, position));
  return openLane(options);
}
