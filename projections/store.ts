import type { Listing } from "../gitlab/facts.ts";
import type { Transaction } from "./database/database.ts";
import type { ScopeFilter } from "./scope-filter.ts";
import type { RowOf, ScopeOf, Table } from "./table.ts";
import type { TableWrite } from "./table-write.ts";
import { createWorkingSet, type Group, type Row } from "./working-set.ts";

/** Writes one table in a way of its own. It must give the same rows for any batching too. */
interface TableWriter {
  save(rows: Transaction["rows"]): Promise<TableWrite>;
}

/**
 * How a projection changes its tables. Calls are noted, the rows that they name are loaded in bulk,
 * and then the callbacks run in log order. That is why any batching gives the same rows.
 */
export interface Store {
  /** Replaces a scope's rows with what `change` makes of them. They come in no particular order. */
  update<T extends Table>(table: T, scope: ScopeOf<T>, change: (rows: RowOf<T>[]) => RowOf<T>[]): void;
  /** Adds or replaces a listing's rows. Those that it lacks go only if it is complete. */
  list<T extends Table>(table: T, scope: ScopeOf<T>, listing: Listing<RowOf<T>>): void;
  put<T extends Table>(table: T, row: RowOf<T>): void;
  /** Returns a function for a later callback to call, which gives the scope's rows at that point. */
  watch<T extends Table>(table: T, scope: ScopeOf<T>): () => RowOf<T>[];
  /** Adds a row that can never have existed, such as one keyed by position. Works inside callbacks too. */
  append<T extends Table>(table: T, row: RowOf<T>, position: number): void;
  /** For rows that many steps share, as an index's: one writer a batch, saved after the callbacks. */
  writer<W extends TableWriter>(create: () => W): W;
}

/** One batch's changes to the tables. */
export function createChanges(written?: ScopeFilter) {
  const sets = new Map<Table, ReturnType<typeof createWorkingSet>>();
  const writers = new Map<() => TableWriter, TableWriter>();
  const work: (() => void)[] = [];

  function setOf(table: Table) {
    let set = sets.get(table);
    if (!set) {
      set = createWorkingSet(table, written);
      sets.set(table, set);
    }
    return set;
  }

  function rowsIn<T extends Table>(group: Group): RowOf<T>[] {
    const rows: RowOf<T>[] = [];
    for (const held of group.values()) rows.push(held.row as RowOf<T>);
    return rows;
  }

  function watch<T extends Table>(table: T, scope: Row): () => RowOf<T>[] {
    const group = setOf(table).group(scope);
    return () => rowsIn<T>(group);
  }

  function storeAt(position: number): Store {
    const store: Store = {
      watch,
      update(table, scope, change) {
        const set = setOf(table);
        const group = set.group(scope);
        work.push(() => set.replace(group, change(rowsIn(group)), position));
      },
      list(table, scope, { entries, complete }) {
        store.update(table, scope, (rows) => (complete ? entries : [...rows, ...entries]));
      },
      put: (table, row) => store.list(table, row, { entries: [row], complete: false }),
      append: (table, row, at) => setOf(table).append(row, at),
      writer(create) {
        const writer = writers.get(create) ?? create();
        writers.set(create, writer);
        return writer as ReturnType<typeof create>;
      },
    };
    return store;
  }

  return {
    storeAt,
    /** Looks up the rows that the calls named, runs the callbacks, and gives what has to be written. */
    async *writes(rows: Transaction["rows"]): AsyncIterable<TableWrite> {
      for (const set of sets.values()) await set.load(rows);
      for (const step of work) step();
      // Writers go first, so that their look-ups wait for no write.
      for (const writer of writers.values()) yield await writer.save(rows);
      for (const set of sets.values()) yield set.save();
    },
  };
}
