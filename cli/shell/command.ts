import type { ErrorBody } from "../../base/errors.ts";
import type { Settings } from "../../base/settings.ts";
import type { Meta } from "../../queries/definition.ts";
import type { View } from "../output/screen.ts";
import type { Terminal } from "../output/terminal.ts";

export type { Screen, View } from "../output/screen.ts";
export type { Terminal } from "../output/terminal.ts";

export interface OptionSpec {
  /** As commander takes them: `-g, --group <path>`. An option named like a setting sets it. */
  flags: string;
  description: string;
  /** It may be given several times, and its value is an array. */
  many?: boolean;
  choices?: string[];
}

/** What help and parsing need to know of a command. Its code is loaded only when it runs. */
export interface CommandSpec {
  /** The words after `labbook`: `sync`, or `log verify`. */
  name: string;
  summary: string;
  /** Its heading in the help. */
  group: string;
  hidden?: boolean;
  arguments?: { syntax: string; description: string }[];
  options?: OptionSpec[];
  /** Whole command lines. */
  examples: string[];
  /** `run` may give the exit code. Without one it is that of the error last printed, or 0. */
  load(): Promise<{ run(invocation: Invocation): Promise<number | undefined> | Promise<void> }>;
}

export interface Report<T> {
  data: T;
  meta?: Partial<Meta>;
  /** A partial sync or a failed check: the report still goes to stdout, and this goes to stderr. */
  error?: ErrorBody;
}

export interface Invocation {
  args: string[];
  /** By their names in camel case, the global ones included. One that was not given is absent. */
  options: Record<string, unknown>;
  settings: Settings;
  terminal: Terminal;
  /** False with `--no-wait`. */
  wait: boolean;
  /** Prints in the chosen format. Only a table uses `view`, and the text in its data is made harmless first. */
  print<T>(report: Report<T>, view: View<T>): Promise<void>;
}
