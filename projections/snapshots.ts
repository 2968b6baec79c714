/** A snapshot is the log replayed to a position, in a schema of its own. */
import type { Head } from "../log/event-log.ts";
import type { Database } from "./database/database.ts";
import { createLane, type Lane, openLane, type Stretch } from "./lane.ts";
import { areOfLog, isCurrent, type Replay } from "./live.ts";
import type { Projection } from "./projection.ts";
import { dropSchema, readCheckpoints, schemasLike } from "./schema.ts";

const PREFIX = "labbook_at_";

export const snapshotSchema = (position: number): string => PREFIX + position;

/** How far a snapshot's tables have come. Those of another version count as not begun. */
export async function snapshotProgress(db: Database, projections: Projection[], { position }: Head) {
  const stored = await db.read(snapshotSchema(position), readCheckpoints);
  const isUsable = projections.every((each) => isCurrent(stored, each));
  return isUsable ? Math.min(...stored.map((each) => each.position)) : 0;
}

/** Gives a function that brings the schemas nearer to the wanted ones, and says when they are there. */
export function createSnapshotKeeper(replay: Replay) {
  const { db, log, projections } = replay;
  let settled: string | undefined;
  /** The lane that the last slice ended in. Opened anew, it would start reading anew. */
  let paused: Lane | undefined;

  async function laneOf(head: Head): Promise<Lane> {
    const schema = snapshotSchema(head.position);
    if (paused?.schema === schema) return paused;
    const isBegun =
      (await snapshotProgress(db, projections, head)) > 0 &&
      (await areOfLog(log, await db.read(schema, readCheckpoints)));
    return (isBegun ? openLane : createLane)({ ...replay, schema });
  }

  return async function keep(wanted: Head[], stretch: Stretch): Promise<boolean> {
    const positions = wanted.map(({ position }) => position);
    if (settled === positions.join()) return true;
    settled = undefined;
    for (const schema of await schemasLike(db, PREFIX)) {
      if (positions.map(snapshotSchema).includes(schema)) continue;
      if (paused?.schema === schema) paused = undefined;
      await dropSchema(db, schema);
    }
    for (const head of wanted) {
      const lane = await laneOf(head);
      if (await lane.advance({ ...stretch, until: head.position })) continue;
      paused = lane;
      return false;
    }
    paused = undefined;
    settled = positions.join();
    return true;
  };
}
