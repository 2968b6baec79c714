/**
 * Replays the log into one schema. The live tables, a rebuild, a check and a snapshot are all lanes.
 *
 * 1. A batch's rows and its checkpoints commit in one transaction.
 * 2. A checkpoint holds its event's hash, so tables that came from another log are recognised.
 * 3. Batches are the same wherever they are worked out, so a lane may change that between any two.
 */
import type { EventLog, Head } from "../log/event-log.ts";
import { EMPTY_HEAD } from "../log/line.ts";
import { type Batch, type ReadBatches, readingBatches } from "./batches.ts";
import { type Database, quoted } from "./database/database.ts";
import type { Projection } from "./projection.ts";
import { deleteProject } from "./removal.ts";
import { createTables, dropSchema, readCheckpoints } from "./schema.ts";
import { emptyScopeBits } from "./scope-filter.ts";
import { carryOut } from "./table-write.ts";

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
  /** Works out the next batch on another core while this one is written. */
  readAhead?: ReadBatches | undefined;
}

export interface Stretch {
  /** The last position to apply. */
  until?: number;
  /** Asked after each batch. */
  shouldPause?: (position: number) => boolean;
}

const BATCH_BYTES = 3 << 20;
/** An index rewrites the same rows in batch after batch, so it gains from having fewer. */
const SLOW_BATCH_BYTES = 8 << 20;
const POLITE_BATCH_BYTES = 256 << 10;
/** Starting a thread pays only for a long replay. One that has taken in this many batches' worth is taken to be so. */
const BATCHES_BEFORE_THREAD = 2;

export async function openLane(options: LaneOptions) {
  const { db, log, schema, projections, betweenBatches, isBeingAsked, readAhead } = options;
  const { batchBytes = projections.every(({ background }) => background) ? SLOW_BATCH_BYTES : BATCH_BYTES } =
    options;
  const limit = () => (isBeingAsked?.() ? Math.min(batchBytes, POLITE_BATCH_BYTES) : batchBytes);
  const names = projections.map(({ name }) => name);
  const stored = (await db.read(schema, readCheckpoints)).filter((each) => names.includes(each.projection));
  const reached = new Map<string, Head>(
    names.map((name) => [name, stored.find((each) => each.projection === name) ?? EMPTY_HEAD]),
  );
  const position = () => Math.min(...[...reached.values()].map((each) => each.position));
  const written = stored.every((each) => each.position === 0) ? emptyScopeBits() : undefined;
  const madeAt = Math.min(...stored.map((each) => each.made_at));
  const readHere = readingBatches(log, projections);
  /** It outlasts a pause, so that the log is not opened again for each slice. */
  let reading: { batches: ReturnType<ReadBatches>; read: ReadBatches; until: number } | undefined;
  /** Taken in since the lane was last at the head. */
  let backlogBytes = 0;

  async function apply({ end, removed, writes }: Batch): Promise<void> {
    const behind = projections.filter(({ name }) => (reached.get(name)?.position ?? 0) < end.position);
    const changed = await db.write(schema, async (tx) => {
      await tx.exec("set local enable_seqscan = off");
      await tx.rows(
        "update checkpoints set position = $1, hash = $2 where projection = any($3) and position < $1",
        [end.position, end.hash, names],
      );
      const counts = await carryOut(tx, writes(tx.rows));
      if (removed !== undefined) await deleteProject(tx, behind, removed, counts);
      return counts;
    });
    for (const { name } of behind) reached.set(name, end);
    changed.set("checkpoints", names.length);
    await db.noteChanges(new Map([...changed].map(([table, rows]) => [`${quoted(schema)}.${table}`, rows])));
    await betweenBatches?.();
  }

  async function stopReading(): Promise<void> {
    await reading?.batches.return();
    reading = undefined;
  }

  /** A sync on this machine needs the other core more. */
  async function chooseReader(): Promise<ReadBatches> {
    const isLong = backlogBytes >= BATCHES_BEFORE_THREAD * batchBytes;
    return readAhead && isLong && !(await log.hasWriter()) ? readAhead : readHere;
  }

  /** Undefined once the log has no more. */
  async function nextBatch(until: number): Promise<Batch | undefined> {
    const read = reading && reading.read === readAhead ? readAhead : await chooseReader();
    const begun = reading?.read === read && reading.until === until ? reading.batches : undefined;
    const batch = (await begun?.next())?.value;
    if (batch) return batch;
    await stopReading();
    reading = { batches: read({ reached: new Map(reached), madeAt, until, written }, limit), read, until };
    return (await reading.batches.next()).value ?? undefined;
  }

  /** Applies events up to the log's head. Returns false if it paused before that. */
  async function advance({ until = Number.POSITIVE_INFINITY, shouldPause }: Stretch = {}): Promise<boolean> {
    if (position() >= until) return true;
    // Damage at the log's end is thrown when the reading gets there, after the sound events before it.
    const last = Math.min(until, (await log.head().catch(() => undefined))?.position ?? until);
    let hasPaused = false;
    try {
      while (position() < last && !hasPaused) {
        const batch = await nextBatch(until);
        if (!batch) break;
        await apply(batch);
        backlogBytes += batch.bytes;
        hasPaused = position() < last && shouldPause?.(batch.end.position) === true;
      }
      return !hasPaused;
    } finally {
      if (!hasPaused) await stopReading();
      if (!hasPaused) backlogBytes = 0;
    }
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
