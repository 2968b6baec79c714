/** What a query does only on the command line. */
import type { Answer } from "../../../queries/definition.ts";
import type { RawInput } from "../../../queries/input.ts";
import type { Reader } from "../../reader/calls.ts";
import type { Invocation, OptionSpec } from "../../shell/command.ts";
import { FORMATS, formatOption } from "../../shell/flags.ts";

export interface QueryRun {
  invocation: Invocation;
  engine: Reader;
  /** The query's input, from the flags and the argument. `before` may change it. */
  input: RawInput;
  /** Asks the query, with progress while it waits. What is given here goes on top of `input`. */
  ask(more?: RawInput): Promise<Answer>;
  /** The answer to `input`; with `--limit all`, each of its pages. */
  pages(): AsyncIterable<Answer>;
  /** Prints an answer, or pages as one list, in the chosen format and with the query's view. */
  show(answer: Answer | AsyncIterable<Answer>): Promise<void>;
}

export interface QueryHooks {
  before?(run: QueryRun): Promise<void>;
  /** True means that it has done the work, so the query is not asked and `after` is not called. */
  instead?(run: QueryRun): Promise<boolean>;
  /** Called once the answer is printed in full; with `--limit all` it gets the last page. It may throw. */
  after?(answer: Answer, run: QueryRun): Promise<void>;
}

interface QueryExtra {
  /** Flags beyond the query's inputs. Their values are in `invocation.options`. */
  options?: OptionSpec[];
  load(): Promise<QueryHooks>;
}

const OPEN_IN_BROWSER: QueryExtra = {
  options: [{ flags: "--web", description: "Open the item in the browser" }],
  load: async () => (await import("./web.ts")).hooks,
};

/** By the query's name. */
export const QUERY_EXTRAS: Record<string, QueryExtra> = {
  issue: OPEN_IN_BROWSER,
  merge_request: OPEN_IN_BROWSER,
  status: { load: async () => (await import("./check.ts")).hooks },
  me: {
    options: [{ flags: "--reset-cursor", description: "Take everything so far as seen" }],
    load: async () => (await import("./last-check.ts")).hooks,
  },
  changes: {
    options: [{ flags: "--follow", description: "Go on printing changes as syncs find them" }],
    load: async () => (await import("./changes-follow.ts")).hooks,
  },
  references: {
    options: [formatOption([...FORMATS, "mermaid", "dot"])],
    load: async () => (await import("./diagram.ts")).hooks,
  },
};
