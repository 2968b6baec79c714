/** Opens the live tables: makes them, recognises those that do not belong, and says which are outdated. */
import { LabbookError } from "../base/errors.ts";
import { type EventLog, holds } from "../log/event-log.ts";
import { type Database, LIVE_SCHEMA } from "./database/database.ts";
import { type LaneOptions, openLane } from "./lane.ts";
import type { Projection } from "./projection.ts";
import {
  type Checkpoint,
  createTables,
  dropProjections,
  dropSchema,
  readCheckpoints,
  schemasLike,
} from "./schema.ts";

export type Replay = Omit<LaneOptions, "schema">;

export async function areOfLog(log: EventLog, stored: Checkpoint[]): Promise<boolean> {
  const furthest = stored.toSorted((a, b) => b.position - a.position)[0];
  return !furthest || holds(log, furthest);
}

/** A shared database may be another mirror's, or a newer labbook's, so it is never wiped for not fitting. */
export async function refuseStrange({ log, projections }: Replay, stored: Checkpoint[]): Promise<void> {
  const newer = stored.find(
    ({ projection, version }) =>
      version > (projections.find(({ name }) => name === projection)?.version ?? 0),
  );
  if (newer) {
    throw new LabbookError(
      "SETTINGS",
      `The database holds the projection ${newer.projection} of a newer labbook.`,
      {
        suggestion: "Upgrade labbook here, or give it a database of its own. Nothing was changed.",
      },
    );
  }
  if (await areOfLog(log, stored)) return;
  throw new LabbookError("SETTINGS", `The database holds another log than ${log.location}, or more of it.`, {
    suggestion: "Check LABBOOK_LOG and LABBOOK_DATABASE_URL, or use an empty database. Nothing was changed.",
  });
}

/** Drops all that was derived from the log: live tables, snapshots, scratch tables and vectors. */
export async function dropDerived(db: Database): Promise<void> {
  for (const schema of await schemasLike(db, `${LIVE_SCHEMA}_`)) {
    if (/^labbook_(at_\d+|rebuild|check|vectors)$/.test(schema)) await dropSchema(db, schema);
  }
  await db.write(LIVE_SCHEMA, async (tx) =>
    dropProjections(
      tx,
      (await readCheckpoints(tx)).map(({ projection }) => projection),
    ),
  );
}

export const isCurrent = (stored: Checkpoint[], { name, version }: Projection): boolean =>
  stored.some((each) => each.projection === name && each.version === version);

export async function openLive(replay: Replay, notice: (line: string) => void) {
  const { db, log, projections } = replay;
  let stored = await db.read(LIVE_SCHEMA, readCheckpoints);
  if (db.shared) await refuseStrange(replay, stored);
  else if (!(await areOfLog(log, stored))) {
    notice("The local database belongs to another log, or to a longer one, so it is being rebuilt.");
    await dropDerived(db);
    stored = [];
  }
  const { position } = await log.head();
  const retired = stored
    .map((each) => each.projection)
    .filter((each) => !projections.some(({ name }) => name === each));
  await db.write(LIVE_SCHEMA, (tx) =>
    stored.length === 0 ? createTables(tx, LIVE_SCHEMA, projections, position) : dropProjections(tx, retired),
  );
  const current = projections.filter((each) => stored.length === 0 || isCurrent(stored, each));
  const lane = (background: boolean) =>
    openLane({
      ...replay,
      schema: LIVE_SCHEMA,
      projections: current.filter((each) => Boolean(each.background) === background),
    });
  return {
    core: await lane(false),
    background: await lane(true),
    /** Their tables are of another version, or missing. Nothing can advance them. */
    outdated: projections.filter((each) => !current.includes(each)),
  };
}

export type Live = Awaited<ReturnType<typeof openLive>>;
