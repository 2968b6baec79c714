/** PGlite or PostgreSQL. Everything above this interface sends the same SQL to both. */

/**
 * Values come back as JavaScript's own: bigint and numeric as numbers, times as ISO 8601 in UTC with
 * milliseconds, dates as `YYYY-MM-DD`, jsonb parsed.
 */
export interface Transaction {
  /** A look-up follows keys, so one plan suits any parameters. PGlite keeps it: planning is most of its time. */
  rows<T>(text: string, params?: unknown[], kind?: "look-up"): Promise<T[]>;
  /** Several statements, with no parameters. */
  exec(text: string): Promise<void>;
  /** Loads lines in COPY's text format into `table (columns)`. */
  copy(target: string, lines: string | Uint8Array): Promise<void>;
}

export interface Database {
  /** Other servers may use it too, and it may hold what is not ours to wipe. */
  readonly shared: boolean;
  /**
   * Whether this process is the one that may `write`, which it becomes if no other is. After losing
   * the lead it answers false at least once, so that the caller forgets what it knew of the tables.
   */
  lead(): Promise<boolean>;
  /** Commits if `work` resolves. Unqualified names are looked up in `schema`. Throws unless this leads. */
  write<T>(schema: string, work: (tx: Transaction) => Promise<T>): Promise<T>;
  /** A transaction in `STATE_SCHEMA`, which it creates. Any server may run one; they take turns. */
  writeState<T>(work: (tx: Transaction) => Promise<T>): Promise<T>;
  /** Sees one consistent state, and can change nothing. */
  read<T>(schema: string, work: (tx: Transaction) => Promise<T>): Promise<T>;
  /** Tells the database that so many rows of these tables changed, for it to tidy up when worthwhile. */
  noteChanges(changed: Map<string, number>): Promise<void>;
  close(): Promise<void>;
}

/** The schema whose tables answer queries. Its name is public: SQL users rely on it. */
export const LIVE_SCHEMA = "labbook";

/** What must outlive a rebuild, on a shared database. */
export const STATE_SCHEMA = "labbook_state";

/** The two keys of each advisory lock. The first is "labb" in ASCII. */
export const LOCKS = { lead: "1818321506, 1", tables: "1818321506, 2", state: "1818321506, 3" };

/**
 * Waits for the reads in progress, and holds off new ones until the transaction ends. Call it before
 * dropping or replacing tables that are being read: a read's snapshot covers rows, not which tables exist.
 */
export const excludeReads = (tx: Transaction): Promise<void> =>
  tx.exec(`select pg_advisory_xact_lock(${LOCKS.tables})`);

export const ENTER_STATE = `
  select pg_advisory_xact_lock(${LOCKS.state});
  create schema if not exists ${STATE_SCHEMA};
  set local search_path = ${STATE_SCHEMA}`;

export const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;

/** Sessions are in UTC, so nearly every time is like `2026-01-31 09:05:00.25+00`, and needs no arithmetic. */
function isoTime(text: string): string {
  if (text[10] !== " " || !text.endsWith("+00"))
    return new Date(text.replace(" ", "T").replace(/[+-]\d\d$/, "$&:00")).toISOString();
  return `${text.slice(0, 10)}T${text.slice(11, 19)}.${`${text.slice(20, -3)}000`.slice(0, 3)}Z`;
}

/** By type id: bigint, numeric, date and timestamptz. */
export const VALUE_PARSERS: Record<number, (text: string) => unknown> = {
  20: Number,
  1700: Number,
  1082: (text) => text,
  1184: isoTime,
};
