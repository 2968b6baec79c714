import type { z } from "zod";
import type { Settings } from "../base/settings.ts";
import type { ItemType } from "../gitlab/fields.ts";
import type { LogEvent } from "../log/events.ts";
import type { Snapshot } from "./past/snapshot-list.ts";
import type { Sql } from "./sql.ts";

/** What a query may use. All its reads see one state of the tables. */
export interface Context {
  /** Tables are named without their schema. They hold only the rows that the caller may see. */
  rows<T>(statement: Sql): Promise<T[]>;
  /** The same, for a statement that follows keys, so that one plan suits any parameters and can be kept. */
  lookUp<T>(statement: Sql): Promise<T[]>;
  /** The log event at a position. It refuses a caller who is not an admin. */
  event(position: number): Promise<LogEvent | undefined>;
  /** Whether a writer is alive, or undefined where the log cannot tell. */
  hasWriter(): Promise<boolean | undefined>;
  snapshots(): Promise<Snapshot[]>;
  settings: Settings;
  /** In a snapshot, the time of its last log event. */
  now: Date;
  /** The log position that the tables have reached. */
  position: number;
  /** The caller sees every row: the local user, or an admin token. */
  seesAll: boolean;
  /** Adds a sentence to `meta.warnings`. */
  warn(sentence: string): void;
}

export interface Result<T> {
  data: T;
  next_cursor?: string | null;
  total?: number;
}

export interface Command {
  /** The words after `labbook`. A list and its detail share them; the detail is meant when its argument is given. */
  name: string;
  /** The input that the command's argument fills. Several words are joined by spaces. */
  argument?: string;
  /** Whole command lines. */
  examples: string[];
}

/**
 * A query, defined once. Its route, OpenAPI entry, CLI flags and reference page derive from this.
 * Each input is a string, number, boolean, enum or array of those, with a description.
 */
export interface Query<I extends z.ZodObject = z.ZodObject, O extends z.ZodType = z.ZodType, P = unknown> {
  /** In snake case. */
  name: string;
  summary: string;
  /** Below `/v1`. A `{name}` in it fills the input of that name, and `{iid}` fills `ref`. */
  route: string;
  command: Command;
  input: I;
  output: O;
  /** The fields that identify a row, which `--fields` never drops. */
  identifying?: string[];
  /** What `--fields minimal` keeps besides. */
  minimal?: string[];
  /** The background projections that it reads, and so waits for. */
  needs?: string[];
  /** It shows one item of this type, named by `ref`, and so can show it `at` a past moment. */
  pastOf?: ItemType;
  /** Slow work outside the database, done before the tables are opened. `run` gets its result. */
  prepare?(input: z.output<I>, settings: Settings): Promise<P>;
  run(input: z.output<I>, context: Context, prepared: P): Promise<Result<z.input<O>>>;
}

export const defineQuery = <I extends z.ZodObject, O extends z.ZodType, P = undefined>(
  query: Query<I, O, P>,
): Query<I, O, P> => query;

export interface Meta {
  elapsed_ms: number;
  position: number;
  lag: number;
  next_cursor: string | null;
  warnings: string[];
  total?: number;
}

export interface Answer<T = unknown> {
  ok: true;
  data: T;
  meta: Meta;
}
