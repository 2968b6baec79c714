import type { z } from "zod";
import type { EventLog } from "../log/event-log.ts";
import type { Sql } from "./sql.ts";

/** What a query may use. All its reads see one state of the tables. */
export interface Context {
  rows<T>(statement: Sql): Promise<T[]>;
  now: Date;
  /** The log position that the tables have reached. */
  position: number;
  log: EventLog;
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
export interface Query<I extends z.ZodObject = z.ZodObject, O extends z.ZodType = z.ZodType> {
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
  run(input: z.output<I>, context: Context): Promise<Result<z.input<O>>>;
}

export const defineQuery = <I extends z.ZodObject, O extends z.ZodType>(query: Query<I, O>): Query<I, O> =>
  query;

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
