/** PGlite neither analyzes, vacuums nor checkpoints by itself. This does, in steps short enough for a query to wait out. */
import type { Transaction } from "./database.ts";

const LEAST_ROWS = 1000;
const VACUUM_AT_MOST_AFTER = 40_000;
const CHECKPOINT_AFTER_ROWS = 100_000;
const CHECKPOINT_AFTER_WRITES = 200;

/** Each is due after so many changed rows, for a table of that size. */
const CHORES = [
  { command: "analyze", after: (size: number) => size },
  // This marks pages as all-visible, which index-only scans need, and reads only those that changed.
  { command: "vacuum (index_cleanup off)", after: () => VACUUM_AT_MOST_AFTER },
  // This reads every index whole, so it waits for more changes than growth alone would explain.
  { command: "vacuum", after: (size: number) => 3 * size },
];

interface Upkeep {
  size: number;
  /** For each chore, the rows changed since it was done. */
  changed: number[];
}

export function createUpkeep(run: Transaction["rows"]) {
  const tables = new Map<string, Upkeep>();
  const sinceCheckpoint = { rows: 0, writes: 0 };

  async function sizeOf(table: string): Promise<number> {
    const rows = await run<{ size: number }>(
      "select reltuples as size from pg_class where oid = to_regclass($1)",
      [table],
    );
    return Math.max(LEAST_ROWS, rows[0]?.size ?? 0);
  }

  /** The counts do not outlive the process. Starting them at random gives a reader that is often restarted its share of upkeep. */
  async function meet(table: string): Promise<Upkeep> {
    const size = await sizeOf(table);
    return { size, changed: CHORES.map(({ after }) => Math.random() * after(size)) };
  }

  return {
    /** A table that is made anew under an old name has another size. */
    forget: () => tables.clear(),
    async noteChanges(changed: Map<string, number>): Promise<void> {
      for (const [table, rows] of changed) {
        if (rows === 0) continue;
        const upkeep = tables.get(table) ?? (await meet(table));
        tables.set(table, upkeep);
        sinceCheckpoint.rows += rows;
        for (const [at, { command, after }] of CHORES.entries()) {
          upkeep.changed[at] = (upkeep.changed[at] ?? 0) + rows;
          if (upkeep.changed[at] < after(upkeep.size)) continue;
          await run(`${command} ${table}`);
          upkeep.changed[at] = 0;
          upkeep.size = await sizeOf(table);
        }
      }
      if (++sinceCheckpoint.writes < CHECKPOINT_AFTER_WRITES && sinceCheckpoint.rows < CHECKPOINT_AFTER_ROWS)
        return;
      Object.assign(sinceCheckpoint, { rows: 0, writes: 0 });
      await run("checkpoint");
    },
  };
}
