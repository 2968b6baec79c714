/**
 * A PostgreSQL database that several servers may share.
 *
 * 1. The server that holds the advisory lock leads. The lock ends with its connection.
 * 2. Every `write` goes through that connection, so a server that has lost the lock cannot write.
 * 3. Reads and state go through a pool, whose dead connections are replaced unnoticed.
 */
import pLimit from "p-limit";
import pg from "pg";
import { systemCode } from "../../base/errors.ts";
import { type Database, ENTER_STATE, LOCKS, quoted, type Transaction } from "./database.ts";
import { checkServer } from "./postgres-check.ts";
import { type Connection, clientConfig, setUpConnection } from "./postgres-connection.ts";
import { badUrl, notLeading, unreachable } from "./postgres-errors.ts";

interface PostgresOptions {
  url: string;
  queryTimeoutMs: number;
  notice: (line: string) => void;
}

const POOL_SIZE = 10;
const COMMIT = { done: "commit", failed: "rollback" };
// A rollback also undoes whatever settings the read has changed.
const END_READ = "rollback; select pg_advisory_unlock_all()";

function serverOf(url: string): string {
  if (!/^postgres(ql)?:\/\//.test(url)) throw badUrl("it does not start with postgres://");
  try {
    const { host, port, database } = new pg.Client(url);
    return `${host}:${port}/${database}`;
  } catch (error) {
    throw badUrl(
      systemCode(error) === "ENOENT" ? "a certificate file that it names is missing" : "it is no URL",
    );
  }
}

export async function openPostgres({ url, queryTimeoutMs, notice }: PostgresOptions): Promise<Database> {
  const server = serverOf(url);
  // An idle connection that dies is dropped from the pool, which is all there is to do about it.
  const pool = new pg.Pool({ ...clientConfig(url), max: POOL_SIZE + 1 }).on("error", () => {});
  const connections = new WeakMap<pg.PoolClient, Connection>();
  // Waiting here, not in the pool, keeps one connection for the lead and is no connection timeout.
  const inPool = pLimit(POOL_SIZE);
  const inTurn = pLimit(1);
  let leader: Awaited<ReturnType<typeof borrow>> | undefined;

  /** A connection on which `prelude` has run. One that died while idle is replaced by the next. */
  async function borrow(prelude: string) {
    for (let attempt = 0; ; attempt++) {
      const client = await pool.connect().catch((error) => Promise.reject(unreachable(server, error)));
      const known = connections.get(client);
      try {
        const connection = known ?? (await setUpConnection(client as pg.PoolClient & pg.Client, server));
        connections.set(client, connection);
        await connection.exec(prelude);
        return { ...connection, release: (destroy = connection.isBroken()) => client.release(destroy) };
      } catch (error) {
        client.release(true);
        if (!known?.isBroken() || attempt > POOL_SIZE) throw error;
      }
    }
  }

  const pooled = <T>(prelude: string, work: (tx: Transaction) => Promise<T>, end: typeof COMMIT) =>
    inPool(async () => {
      const connection = await borrow(prelude);
      return connection.transact(work, end).finally(() => connection.release());
    });

  async function lead(): Promise<boolean> {
    if (leader) {
      await leader.exec("select").catch(() => {});
      if (!leader.isBroken()) return true;
      leader.release();
      leader = undefined;
      notice(`The connection that held the projector's lock on ${server} was lost.`);
      return false;
    }
    const candidate = await borrow("select");
    try {
      const [lock] = await candidate.rows<{ won: boolean }>(
        `select pg_try_advisory_lock(${LOCKS.lead}) as won`,
      );
      if (lock?.won) leader = candidate;
      return leader !== undefined;
    } finally {
      if (!leader) candidate.release();
    }
  }

  await pooled("begin", (tx) => checkServer(tx, server, notice), COMMIT).catch(async (error) => {
    await pool.end();
    throw error;
  });

  const timeout = `set local statement_timeout = ${Math.min(Math.ceil(queryTimeoutMs), 2 ** 31 - 1)}`;
  return {
    shared: true,
    lead: () => inTurn(lead),
    write: (schema, work) =>
      inTurn(async () => {
        if (!leader) throw notLeading(server);
        const begin = `begin; set local statement_timeout = 0; set local search_path = ${quoted(schema)}`;
        return leader.transact((tx) => tx.exec(begin).then(() => work(tx)), COMMIT);
      }),
    writeState: (work) => pooled(`begin; ${timeout}; ${ENTER_STATE}`, work, COMMIT),
    read: (schema, work) =>
      pooled(
        // The lock comes before the snapshot, which a wait for the lock would otherwise leave stale.
        `begin; ${timeout}; select pg_advisory_lock_shared(${LOCKS.tables}); commit;
         begin isolation level repeatable read read only; ${timeout};
         set local search_path = ${quoted(schema)}`,
        work,
        { done: END_READ, failed: END_READ },
      ),
    // Autovacuum does the tidying.
    noteChanges: async () => {},
    async close() {
      await inTurn(async () => {
        // Closing the connection frees the lock too, but only some moments after this returns.
        await leader?.exec("select pg_advisory_unlock_all()").catch(() => {});
        leader?.release(true);
        leader = undefined;
      });
      if (!pool.ending) await pool.end();
    },
  };
}
