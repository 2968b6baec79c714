/** One item at a past moment, without a whole snapshot: only the log events that bear on it are replayed. */
import { createGrouper, type Entry } from "../../log/entries.ts";
import type { EventLog } from "../../log/event-log.ts";
import { createProjecting } from "../../projections/batches.ts";
import type { Database, Transaction } from "../../projections/database/database.ts";
import type { Projection } from "../../projections/projection.ts";
import { createTables } from "../../projections/schema.ts";
import { carryOut } from "../../projections/table-write.ts";
import type { Context } from "../definition.ts";
import { edgesOf, endsOf, isAmong } from "../parts/edges.ts";
import type { FoundItem } from "../parts/ref.ts";
import { sql } from "../sql.ts";

export const SCRATCH_SCHEMA = "labbook_scratch";

/** Up to so many events are quicker to read in one go than to seek past. */
const WORTH_SEEKING = 200;

/**
 * The events about projects and users, about the item, and about the items that it is linked with today.
 * A link that only the other end ever recorded, and that has been removed since, is therefore missed.
 */
export async function positionsBearingOn(
  context: Context,
  item: FoundItem,
  until: number,
): Promise<number[]> {
  const linked = (await edgesOf(context, [item])).filter(({ type }) => type !== "mentioned");
  const rows = await context.rows<{ position: number }>(sql`
    select e.position
    from items i
    join events e on e.project_id = i.project_id and e.item_type = i.type and e.iids @> array[i.iid]
    where ${isAmong([item, ...linked.flatMap(endsOf)])} and e.position <= ${until} and not e.unchanged
    union
    select position from events
    where position <= ${until} and item_type is null and not unchanged and (
      type in ('log_created', 'scope_changed', 'project_removed') or kind in ('project', 'group_projects')
      or (kind in ('labels', 'milestones') and project_id = ${item.project_id}))
    union
    select max(position) from events
    where position <= ${until} and type in ('coverage', 'run_identified') group by type
    order by 1`);
  return rows.map(({ position }) => position);
}

export async function entriesAt(log: EventLog, positions: number[]): Promise<Entry[]> {
  const grouper = createGrouper();
  const entries: Entry[] = [];
  for (let next = 0; next < positions.length; ) {
    const from = next;
    for await (const events of log.read(positions[next] ?? 0)) {
      for (const event of events) {
        if (event.position !== positions[next]) continue;
        entries.push(...grouper.push([event]));
        next++;
      }
      if ((positions[next] ?? Number.POSITIVE_INFINITY) > (events.at(-1)?.position ?? 0) + WORTH_SEEKING)
        break;
    }
    if (next === from) break;
  }
  return entries;
}

/** Roughly the dead rows that one set of scratch tables leaves in the system's catalogs. */
const CATALOG_WASTE = new Map(
  Object.entries({ pg_attribute: 800, pg_depend: 400, pg_constraint: 200, pg_class: 100, pg_type: 50 }),
);

class Done<T> {
  readonly value: T;
  constructor(value: T) {
    this.value = value;
  }
}

/** Does some work on tables that hold just these entries. It rolls back, so any server can do it. */
export function inScratchTables<T>(
  db: Database,
  projections: Projection[],
  entries: Entry[],
  work: (tx: Transaction) => Promise<T>,
): Promise<T> {
  const quick = projections.filter(({ background }) => !background);
  const unindexed = quick.map((each) => ({
    ...each,
    tables: each.tables.map((table) => ({ ...table, indexes: [] })),
  }));
  return db
    .writeState(async (tx) => {
      await tx.exec(`set local search_path = ${SCRATCH_SCHEMA}`);
      await createTables(tx, SCRATCH_SCHEMA, unindexed, 0);
      const { project, writes } = createProjecting(quick);
      for (const entry of entries) project(entry);
      await carryOut(tx, writes(tx.rows));
      throw new Done(await work(tx));
    })
    .catch((ending) => (ending instanceof Done ? (ending.value as T) : Promise.reject(ending)))
    .finally(() => db.noteChanges(CATALOG_WASTE));
}
