/** Reading from a snapshot, or from an item's past. */
import { LabbookError } from "../../base/errors.ts";
import { holds } from "../../log/event-log.ts";
import { snapshotProgress, snapshotSchema } from "../../projections/snapshots.ts";
import type { Context, Query } from "../definition.ts";
import type { RawInput } from "../input.ts";
import { resolveItem } from "../parts/ref.ts";
import { notReady, type Reading } from "../reading.ts";
import { entriesAt, inScratchTables, positionsBearingOn, SCRATCH_SCHEMA } from "./item-at.ts";
import { type Moment, resolveWhen, saysWhen } from "./when.ts";

const asOf = (moment: Moment) => ({ position: moment.position, now: new Date(moment.recorded_at) });

export async function inSnapshot<T>(
  reading: Reading,
  name: string,
  work: (context: Context) => Promise<T>,
): Promise<T> {
  const { db, log, projections, projector, snapshots } = reading.sources;
  const { live, run, patience, warnings } = reading;
  const snapshot = await snapshots.find(name);
  if (!(await holds(log, snapshot))) {
    throw new LabbookError("NOT_FOUND", `The snapshot ${name} was made from another log.`, {
      actions: [`labbook snapshot delete ${name}`],
    });
  }
  // A redaction drops the snapshots once the live tables come to it.
  await live(async () => {});
  const progress = () => snapshotProgress(db, projections, snapshot);
  if (
    reading.lag() > 0 ||
    !(await projector.until(async () => (await progress()) >= snapshot.position, patience))
  ) {
    throw projector.failure() ?? notReady(await progress(), snapshot.position);
  }
  warnings.add(`Snapshot ${name}: ${saysWhen(snapshot).replace(/^T/, "t")}`);
  const schema = snapshotSchema(snapshot.position);
  return db.read(schema, (tx) => run(tx, schema, asOf(snapshot), work));
}

export async function itemAt<T>(
  reading: Reading,
  query: Query,
  input: RawInput,
  work: (context: Context, input: RawInput) => Promise<T>,
) {
  const { db, log, projections } = reading.sources;
  const { live, run, warnings } = reading;
  const named = {
    ref: String(input.ref),
    project: input.project as string | undefined,
    include_gone: true,
  };
  const { moment, item, positions } = await live(async (context) => {
    const moment = await resolveWhen(context, String(input.at));
    const item = await resolveItem(context, named, query.pastOf);
    return { moment, item, positions: await positionsBearingOn(context, item, moment.position) };
  });
  warnings.add(saysWhen(moment));
  const byId = { ...input, ref: String(item.iid), project: String(item.project_id) };
  const entries = await entriesAt(log, positions);
  return inScratchTables(db, projections, entries, (tx) =>
    run(tx, SCRATCH_SCHEMA, asOf(moment), (context) => work(context, byId)),
  ).catch((error) => {
    if (!(error instanceof LabbookError && error.code === "NOT_FOUND")) throw error;
    throw new LabbookError(
      "NOT_FOUND",
      `The mirror did not hold ${item.ref} at ${moment.recorded_at} (position ${moment.position}).`,
      {
        suggestion: "Its history says when it was first seen, and when it was gone.",
        actions: [`labbook history '${item.ref}'`],
      },
    );
  });
}
