/** PGlite or PostgreSQL. Everything above this interface sends the same SQL to both. */

/**
 * Values come back as JavaScript's own: bigint and numeric as numbers, times as ISO 8601 in UTC with
 * milliseconds, dates as `YYYY-MM-DD`, jsonb parsed.
 */
export interface Transaction {
  rows<T>(text: string, params?: unknown[]): Promise<T[]>;
  /** Several statements, with no parameters. */
  exec(text: string): Promise<void>;
  /** Loads lines in COPY's text format into `table (columns)`. */
  copy(target: string, lines: string): Promise<void>;
}

export interface Database {
  /** Commits if `work` resolves. Unqualified names are looked up in `schema`. */
  write<T>(schema: string, work: (tx: Transaction) => Promise<T>): Promise<T>;
  /** Sees one consistent state, and can change nothing. */
  read<T>(schema: string, work: (tx: Transaction) => Promise<T>): Promise<T>;
  /** Tells the database that so many rows of these tables changed, for it to tidy up when worthwhile. */
  noteChanges(changed: Map<string, number>): Promise<void>;
  close(): Promise<void>;
}

/** The schema whose tables answer queries. Its name is public: SQL users rely on it. */
export const LIVE_SCHEMA = "labbook";

export const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;

const isoTime = (text: string) =>
  new Date(text.replace(" ", "T").replace(/[+-]\d\d$/, "$&:00")).toISOString();

/** By type id: bigint, numeric, date and timestamptz. */
export const VALUE_PARSERS: Record<number, (text: string) => unknown> = {
  20: Number,
  1700: Number,
  1082: (text) => text,
  1184: isoTime,
};
