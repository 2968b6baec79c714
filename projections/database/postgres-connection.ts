/** One connection to PostgreSQL, made to give the same values as PGlite. */
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import pg from "pg";
import { from as copyFrom } from "pg-copy-streams";
import { type Transaction, VALUE_PARSERS } from "./database.ts";
import { explainStatement, isConnectionCode, unreachable } from "./postgres-errors.ts";

const TEXT_ARRAY = 1009;
/** The array type of each type in `VALUE_PARSERS`. */
const ELEMENT_TYPES: Record<number, number> = { 1016: 20, 1231: 1700, 1182: 1082, 1185: 1184 };

const builtIn: (type: number) => (text: string) => unknown = pg.types.getTypeParser;

function getTypeParser(type: number): (text: string) => unknown {
  const element = VALUE_PARSERS[ELEMENT_TYPES[type] ?? 0];
  if (!element) return VALUE_PARSERS[type] ?? builtIn(type);
  const parse = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(parse) : value === null ? null : element(String(value));
  return (text) => parse(builtIn(TEXT_ARRAY)(text));
}

export const clientConfig = (connectionString: string): pg.ClientConfig => ({
  connectionString,
  fallback_application_name: "labbook",
  connectionTimeoutMillis: 10_000,
  keepAlive: true,
  keepAliveInitialDelayMillis: 10_000,
  types: { getTypeParser },
});

// The keepalives free a lock within half a minute when its holder's machine vanishes.
const SESSION = `
  set timezone = 'UTC'; set datestyle = 'ISO'; set jit = off; set client_min_messages = warning;
  set standard_conforming_strings = on;
  set tcp_keepalives_idle = 10; set tcp_keepalives_interval = 5; set tcp_keepalives_count = 3`;

export interface Connection extends Transaction {
  isBroken(): boolean;
  /** Runs `work` between two scripts, the second of which ends the transaction however `work` did. */
  transact<T>(work: (tx: Transaction) => Promise<T>, end: { done: string; failed: string }): Promise<T>;
}

export async function setUpConnection(client: pg.Client, server: string): Promise<Connection> {
  let broken = false;
  client.on("error", () => {
    broken = true;
  });

  async function explained<T>(result: Promise<T>): Promise<T> {
    try {
      return await result;
    } catch (error) {
      broken ||= isConnectionCode(error);
      throw broken ? unreachable(server, error) : explainStatement(server, error);
    }
  }

  const tx: Transaction = {
    async rows<T>(text: string, values: unknown[] = []) {
      // As on PGlite, the text can then hold only one statement, even with no parameters.
      const query = { text, values, queryMode: "extended" };
      return (await explained(client.query(query))).rows as T[];
    },
    exec: async (text) => void (await explained(client.query(text))),
    copy: (target, lines) =>
      explained(
        pipeline(Readable.from([Buffer.from(lines)]), client.query(copyFrom(`copy ${target} from stdin`))),
      ),
  };
  await tx.exec(SESSION);

  return {
    ...tx,
    isBroken: () => broken,
    async transact(work, { done, failed }) {
      try {
        const result = await work(tx);
        await tx.exec(done);
        return result;
      } catch (error) {
        await tx.exec(failed).catch(() => {
          broken = true;
        });
        throw error;
      }
    },
  };
}
