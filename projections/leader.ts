/**
 * The work of the one process that writes to the database, in slices, the most urgent first.
 *
 * 1. One loop does all the writing, so a swap or a comparison never races a batch.
 * 2. A rebuild fills a schema of its own while the live tables go on answering. It is swapped in by
 *    one transaction, and only once it has reached the head. A kill before that leaves them untouched.
 * 3. A rebuild that was only asked for is given up if it fails, or it would hold up all else for ever.
 */
import { explain, type LabbookError } from "../base/errors.ts";
import type { Head } from "../log/event-log.ts";
import { Outdated } from "./batches.ts";
import { CHECK_SCHEMA, type createCheck, type TableDifference } from "./check.ts";
import { createLane, type Lane, type Stretch } from "./lane.ts";
import { openLive, type Replay } from "./live.ts";
import { dropSchema, swapIn } from "./schema.ts";
import { createSnapshotKeeper } from "./snapshots.ts";

/** What others have asked the leader to do. */
export interface Orders {
  rebuilds: Set<string>;
  /** Why the last rebuild to be given up failed. */
  givenUp?: LabbookError;
  checks: (ReturnType<typeof createCheck> & { result?: TableDifference[] })[];
  snapshots(): Promise<Head[]>;
}

const REBUILD_SCHEMA = "labbook_rebuild";

export async function startLeading(replay: Replay, orders: Orders, notice: (line: string) => void) {
  const { db, projections } = replay;
  let live = await openLive(replay, notice);
  for (const leftOver of [REBUILD_SCHEMA, CHECK_SCHEMA]) await dropSchema(db, leftOver);
  for (const { name } of live.outdated) orders.rebuilds.add(name);
  const keepSnapshots = createSnapshotKeeper(replay);
  let next: Lane | undefined;

  /** Slow projections are rebuilt after the others, and swapped in apart from them. */
  async function rebuildSome(stretch: Stretch): Promise<void> {
    const all = projections.filter(({ name }) => orders.rebuilds.has(name));
    const quick = all.filter(({ background }) => !background);
    next ??= await createLane({
      ...replay,
      schema: REBUILD_SCHEMA,
      projections: quick.length > 0 ? quick : all,
    });
    if (!(await next.advance(stretch))) return;
    await swapIn(db, REBUILD_SCHEMA, next.projections);
    live = await openLive(replay, notice);
    for (const { name } of next.projections) orders.rebuilds.delete(name);
    next = undefined;
  }

  function giveUp(error: unknown): never {
    const optional = [...orders.rebuilds].filter((each) => !live.outdated.some(({ name }) => name === each));
    if (error instanceof Outdated || optional.length === 0) throw error;
    for (const name of optional) orders.rebuilds.delete(name);
    orders.givenUp = explain(error);
    notice(`The rebuild was given up, and the old tables stay. ${orders.givenUp.message}`);
    throw error;
  }

  return {
    /** Returns whether the quick projections have reached the log's head. */
    follow: (stretch: Stretch) => live.core.advance(stretch),
    /** Returns whether nothing is left to do. */
    async doOther(stretch: Stretch): Promise<boolean> {
      const [check] = orders.checks;
      if (orders.rebuilds.size > 0) await rebuildSome(stretch).catch(giveUp);
      else if (check) {
        check.result = await check.step(live, stretch);
        if (check.result) orders.checks.shift();
      } else
        return (await live.background.advance(stretch)) && keepSnapshots(await orders.snapshots(), stretch);
      return false;
    },
    replayPosition: () => next?.position() ?? 0,
  };
}
