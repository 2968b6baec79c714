/** PGlite's one connection. Transactions take turns on it, and look-ups keep their plans. */
import type { PGlite } from "@electric-sql/pglite";
import pLimit from "p-limit";
import type { Transaction } from "./database.ts";
import { copyIn, execute, prepare, script, send } from "./pglite-wire.ts";

const MAX_PLANS = 100;
const CHANGES_TABLES = /^\s*(create|drop|alter) /;

/** `onNewTables` is told before tables are made, dropped or moved. */
export function createSession(db: PGlite, onNewTables: () => void) {
  const inTurn = pLimit(1);
  /** The name of each prepared statement, by its transaction's prelude and its text. */
  const plans = new Map<string, string>();

  /** PostgreSQL plans it again by itself once a table's statistics have changed. */
  async function lookUp<T>(key: string, text: string, params: unknown[]): Promise<T[]> {
    if (plans.size >= MAX_PLANS && !plans.has(key)) plans.clear();
    const known = plans.get(key);
    const name = known ?? `plan_${plans.size}`;
    const rows = await send<T>(db, [
      ...script("set local plan_cache_mode = force_generic_plan"),
      ...(known ? [] : prepare(name, text)),
      ...execute(name, params),
      ...script("set local plan_cache_mode = auto"),
    ]);
    plans.set(key, name);
    return rows;
  }

  const statements = (prelude: string): Transaction => ({
    rows: (text, params = [], kind) =>
      kind === "look-up"
        ? lookUp(prelude + text, text, params)
        : send(db, [...prepare("", text), ...execute("", params)]),
    async exec(text) {
      if (CHANGES_TABLES.test(text)) {
        // A statement whose columns have changed would be refused.
        plans.clear();
        onNewTables();
      }
      await send(db, script(text));
    },
    copy: async (target, lines) => void (await send(db, copyIn(target, lines))),
  });

  async function transact<T>(prelude: string, work: (tx: Transaction) => Promise<T>): Promise<T> {
    const { rows, exec, copy } = statements(prelude);
    // Work that failed may have left a statement waiting, which must not run in the next transaction.
    const own = pLimit(1);
    let isOver = false;
    const step = <R>(run: () => Promise<R>) =>
      own(() => (isOver ? Promise.reject(new Error("The transaction is over")) : run()));
    const end = (statement: string) =>
      step(() => {
        isOver = true;
        return exec(statement);
      });
    let result: T;
    try {
      await exec(`begin; ${prelude}`);
      result = await work({
        rows: (text, params, kind) => step(() => rows(text, params, kind)),
        exec: (text) => step(() => exec(text)),
        copy: (target, lines) => step(() => copy(target, lines)),
      });
    } catch (error) {
      await end("rollback");
      throw error;
    }
    await end("commit");
    return result;
  }

  const outside = statements("");
  return {
    transaction: <T>(prelude: string, work: (tx: Transaction) => Promise<T>) =>
      inTurn(() => transact(prelude, work)),
    /** One statement in no transaction, as VACUUM must be. */
    alone: <T>(text: string, params?: unknown[]) => inTurn(() => outside.rows<T>(text, params)),
    close: () => inTurn(() => db.close()),
  };
}
