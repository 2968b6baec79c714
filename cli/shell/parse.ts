import { createRequire } from "node:module";
import type { CommandSpec, OptionSpec } from "./command.ts";
import { findOption, GLOBAL_OPTIONS, longOf, optionsOf, takesValue } from "./flags.ts";

// Importing it as a module would first scan its source for exports, on every start.
const { Command, Option }: typeof import("commander") = createRequire(import.meta.url)("commander");

/** What is wrong with a command line. `usage.ts` puts it into words. */
export type Slip =
  | { kind: "unknown"; word: string }
  | { kind: "no value"; option: OptionSpec }
  | { kind: "repeated"; option: OptionSpec }
  | { kind: "not a choice"; option: OptionSpec; value: string };

export interface Parsed {
  args: string[];
  options: Record<string, unknown>;
  /** The first fault. The rest is still read, so that the error comes in the format that was asked for. */
  slip: Slip | undefined;
}

// No argument can hold a NUL, so it marks a word that commander must not take for a flag.
const PLAIN = "\0";

/** `-draft` or `-DWITH_SSL`, but not `-n5` or `-vJ`. */
const isDashedWord = (word: string) => /^-[^-].|^--[^=]*\s/s.test(word) && !/^-(n\d+|[Jqv]+)$/.test(word);

/** Reads the flags and arguments that follow a command's name. */
export function parse(argv: string[], command: CommandSpec | undefined): Parsed {
  const specs = optionsOf(command);
  const slips: Slip[] = [];
  const parser = new Command()
    .helpOption(false)
    .exitOverride()
    .configureOutput({ outputError() {} });

  for (const option of specs) {
    const added = new Option(option.flags);
    if (takesValue(option)) {
      added.argParser((typed: string, earlier: unknown) => {
        const value = option.choices?.find((choice) => choice.toLowerCase() === typed.trim().toLowerCase());
        if (option.choices && !value) slips.push({ kind: "not a choice", option, value: typed });
        if (option.many) return [...((earlier ?? []) as string[]), value ?? typed];
        // A later global flag wins, for the sake of aliases. A filter that is dropped would change the answer.
        if (earlier !== undefined && !findOption(GLOBAL_OPTIONS, longOf(option)))
          slips.push({ kind: "repeated", option });
        return value ?? typed;
      });
    }
    parser.addOption(added);
    if (option.negatable) parser.addOption(new Option(longOf(option).replace("--", "--no-")));
  }

  const wantsValue = (word = "") => specs.filter(takesValue).find((option) => findOption([option], word));
  const marked = argv.map((word, at) =>
    command?.freeText && isDashedWord(word) && !wantsValue(argv[at - 1]) ? PLAIN + word : word,
  );
  let args: string[] = [];
  try {
    const { operands, unknown } = parser.parseOptions(marked);
    args = operands.map((word) => word.replace(PLAIN, ""));
    if (unknown[0] !== undefined) slips.unshift({ kind: "unknown", word: unknown[0] });
  } catch (error) {
    const option = wantsValue(argv.at(-1)?.replace(/^-\w+(\w)$/, "-$1"));
    if (!option) throw error;
    slips.push({ kind: "no value", option });
  }
  const given = Object.entries(parser.opts()).filter(([key]) => parser.getOptionValueSource(key) === "cli");
  return { args, options: Object.fromEntries(given), slip: slips[0] };
}

/** Whether there are too few or too many arguments for a command. */
export function miscount(args: string[], command: CommandSpec): boolean {
  const syntaxes = command.arguments?.map(({ syntax }) => syntax) ?? [];
  const most = syntaxes.some((syntax) => syntax.includes("...")) ? args.length : syntaxes.length;
  return args.length > most || args.length < syntaxes.filter((syntax) => syntax.startsWith("<")).length;
}
