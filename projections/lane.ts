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
import { EMPTY_HEAD } from "../log/line.ts";
import { type Database, quoted, type Transaction } from "./database/database.ts";
import { type Projection, toStep } from "./projection.ts";
import { deleteProject } from "./removal.ts";
import { createBatch } from "./store.ts";
import { createStatements } from "./table.ts";

export interface Checkpoint extends Head {
  projection: string;
  version: number;
  tables: string[];
}

export interface LaneOptions {
  db: Database;
  log: EventLog;
  schema: string;
  /** Their tables exist in the schema, at these versions. */
  projections: Projection[];
  /** How much reply text one transaction takes in. No query is answered while it runs. */
  batchBytes?: number | undefined;
}

export interface Stretch {
  /** The last position to apply. */
  until?: number;
  /** Asked after each batch. */
  shouldPause?: (position: number) => boolean;
}

/** What an event costs a batch beyond its body, as if it were text. */
const EVENT_WEIGHT = 1500;

export async function readCheckpoints(tx: Transaction): Promise<Checkpoint[]> {
  const [table] = await tx.rows<{ found: boolean }>("select to_regclass('checkpoints') is not null as found");
  return table?.found ? tx.rows<Checkpoint>("select * from checkpoints order by projection") : [];
}

/** Adds empty tables for the projections to a schema, which it creates if need be. */
export async function createTables(
  tx: Transaction,
  schema: string,
  projections: Projection[],
): Promise<void> {
  await tx.exec(`
    create schema if not exists ${quoted(schema)};
    create table if not exists checkpoints (
      projection text primary key,
      version bigint not null,
      position bigint not null,
      hash text not null,
      tables text[] not null
    );
    ${projections.flatMap(({ tables }) => tables.map(createStatements)).join("\n")}`);
  for (const { name, version, tables } of projections) {
    const values = [name, version, EMPTY_HEAD.hash, tables.map((table) => table.name)];
    await tx.rows("insert into checkpoints values ($1, $2, 0, $3, $4)", values);
  }
}

export const dropSchema = (db: Database, schema: string): Promise<void> =>
  db.write(schema, (tx) => tx.exec(`drop schema if exists ${quoted(schema)} cascade`));

export async function openLane({ db, log, schema, projections, batchBytes = 3 << 20 }: LaneOptions) {
  const names = projections.map(({ name }) => name);
  const stored = await db.read(schema, readCheckpoints);
  const reached = new Map(stored.map(({ projection, position }) => [projection, position]));
  const position = () => Math.min(...names.map((name) => reached.get(name) ?? 0));

  async function apply(entries: Entry[], end: Head): Promise<void> {
    const batch = createBatch();
    for (const step of entries.map(toStep)) {
      const store = batch.storeAt(step.event.position);
      for (const projection of projections) {
        if (step.event.position > (reached.get(projection.name) ?? 0)) projection.project(step, store);
      }
    }
    const changed = await db.write(schema, async (tx) => {
      await tx.exec("set local enable_seqscan = off");
      await tx.rows(
        "update checkpoints set position = $1, hash = $2 where projection = any($3) and position < $1",
        [end.position, end.hash, names],
      );
      const counts = await batch.commit(tx);
      const last = entries.at(-1)?.event;
      if (last?.type === "project_removed") {
        const behind = projections.filter(({ name }) => last.position > (reached.get(name) ?? 0));
        await deleteProject(tx, behind, last.data.project_id, counts);
      }
      return counts;
    });
    for (const name of names) reached.set(name, Math.max(reached.get(name) ?? 0, end.position));
    changed.set("checkpoints", names.length);
    await db.noteChanges(new Map([...changed].map(([table, rows]) => [`${quoted(schema)}.${table}`, rows])));
    // PGlite's calls never yield, so without this no query would be heard.
    await new Promise(setImmediate);
  }

  /** Applies events up to the log's head. Returns false if it paused before that. */
  async function advance({ until = Number.POSITIVE_INFINITY, shouldPause }: Stretch = {}): Promise<boolean> {
    if (position() >= until) return true;
    const grouper = createGrouper();
    let entries: Entry[] = [];
    let bytes = 0;
    let end: Head | undefined;
    reading: for await (const events of log.read(position() + 1)) {
      for (const event of events) {
        if (event.position > until) break reading;
        entries.push(...grouper.push([event]));
        bytes += (event.body?.length ?? 0) + EVENT_WEIGHT;
        if (grouper.isMidListing()) continue;
        end = event;
        if (bytes < batchBytes && event.type !== "project_removed") continue;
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
  const { db, schema, projections } = options;
  await dropSchema(db, schema);
  await db.write(schema, (tx) => createTables(tx, schema, projections));
  return openLane(options);
}
