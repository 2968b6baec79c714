import type { Settings } from "../../base/settings.ts";
import type { Output, Report } from "../output/output.ts";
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
  /** What holds without it. It is shown in the help, and not put into the options. */
  fallback?: string;
  /** A switch that also has a `--no-` form, which makes it false. */
  negatable?: boolean;
}

/** What help and parsing need to know of a command. Its code is loaded only when it runs. */
export interface CommandSpec {
  /** The words after `labbook`: `sync`, or `log verify`. */
  name: string;
  summary: string;
  /** Its heading in the help. */
  group: string;
  hidden?: boolean;
  arguments?: { syntax: string; description: string; choices?: string[] }[];
  /** Its argument is free text, in which `-word` is a word and not a flag. */
  freeText?: boolean;
  options?: OptionSpec[];
  /** Whole command lines. */
  examples: string[];
  /** The exit code is that of the error that `run` throws or last prints, or 0. */
  load(): Promise<{ run(invocation: Invocation): Promise<void> }>;
}

export interface Invocation {
  args: string[];
  /** By their names in camel case, the global ones included. One that was not given is absent. */
  options: Record<string, unknown>;
  /** Read on first use, which throws where they are faulty. */
  readonly settings: Settings;
  terminal: Terminal;
  /** False with `--no-wait`. */
  wait: boolean;
  /** Prints in the chosen format. Only a table uses `view`, and the text in its data is made harmless first. */
  print<T>(report: Report<T>, view: View<T>): Promise<void>;
  /** For what `print` cannot do: plain text, and lists that come in pages. */
  output: Output;
}
