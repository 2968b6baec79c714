/** Replays the log into scratch tables, and compares them with the live ones. */
import { type Database, LIVE_SCHEMA } from "./database/database.ts";
import { createLane, type Lane, type Stretch } from "./lane.ts";
import type { Live, Replay } from "./live.ts";
import type { Projection } from "./projection.ts";
import { dropSchema } from "./schema.ts";

export const CHECK_SCHEMA = "labbook_check";

export interface TableDifference {
  projection: string;
  table: string;
  /** Rows that the replay has and the live table lacks, and the other way round. A changed row is one of each. */
  missing: number;
  extra: number;
}

function compare(db: Database, projection: string, table: string): Promise<TableDifference> {
  return db.write(CHECK_SCHEMA, async (tx) => {
    const [live] = await tx.rows<{ name: string | null }>("select to_regclass($1) as name", [
      `${LIVE_SCHEMA}.${table}`,
    ]);
    const ofLive = live?.name ? `union all select md5(t::text), -1 from ${LIVE_SCHEMA}.${table} t` : "";
    const [counts] = await tx.rows<{ missing: number; extra: number }>(`
      select coalesce(sum(greatest(surplus, 0)), 0) as missing, coalesce(sum(greatest(-surplus, 0)), 0) as extra
      from (
        select sum(side) as surplus
        from (select md5(t::text) as digest, 1 as side from ${table} t ${ofLive}) both_sides
        group by digest
      ) by_row`);
    return { projection, table, missing: 0, extra: 0, ...counts };
  });
}

/** Gives a function to call until it has the result. Nothing else may write to the live tables during a call. */
export function createCheck(replay: Replay, projections: Projection[]) {
  const { db } = replay;
  const differences: TableDifference[] = [];
  const left = new Set<"core" | "background">(["core", "background"]);
  let scratch: Lane | undefined;

  async function step(live: Live, stretch: Stretch): Promise<TableDifference[] | undefined> {
    for (const group of left) {
      const own = live[group].projections.filter((each) => projections.includes(each));
      // Projections that were rebuilt apart stand at one position only once they have caught up.
      if (!(await live[group].advance(stretch))) return undefined;
      scratch ??= await createLane({ ...replay, schema: CHECK_SCHEMA, projections: own });
      if (!(await scratch.advance({ ...stretch, until: live[group].position() }))) return undefined;
      for (const { name, tables } of own) {
        for (const table of tables) {
          differences.push(await compare(db, name, table.name));
          await replay.betweenBatches?.();
        }
      }
      await dropSchema(db, CHECK_SCHEMA);
      scratch = undefined;
      left.delete(group);
    }
    return differences.filter(({ missing, extra }) => missing + extra > 0);
  }

  return { step, projections, position: () => scratch?.position() ?? 0 };
}
