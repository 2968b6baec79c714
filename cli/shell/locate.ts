import type { CommandSpec } from "./command.ts";
import { COLOR_CHOICES, findOption, GLOBAL_OPTIONS, takesValue } from "./flags.ts";

export interface Located {
  command: CommandSpec | undefined;
  /** The first two words that are neither flags nor their values. */
  words: string[];
  /** The command line without the command's name. */
  rest: string[];
}

/** Takes the spellings that other tools have taught: `help sync`, a bare `--color`, `--no-color`. */
function normalized(argv: string[]): string[] {
  const end = argv.includes("--") ? argv.indexOf("--") : argv.length;
  return argv.map((word, index) => {
    if (index >= end) return word;
    if (word === "help" && index === 0) return "--help";
    if (word === "--no-color") return "--color=never";
    const isBare = word === "--color" && !COLOR_CHOICES.includes(argv[index + 1]?.toLowerCase() ?? "");
    return isBare ? "--color=always" : word;
  });
}

/** Finds the command's name among flags that may stand before it, or between its two words. */
export function locate(typed: string[], commands: CommandSpec[]): Located {
  const argv = normalized(typed);
  const options = [...GLOBAL_OPTIONS, ...commands.flatMap((command) => command.options ?? [])];
  const places: number[] = [];
  for (let at = 0; at < argv.length && places.length < 2 && argv[at] !== "--"; at++) {
    const word = argv[at] ?? "";
    if (!word.startsWith("-")) places.push(at);
    else {
      const option = findOption(options, word);
      if (option && takesValue(option)) at++;
    }
  }
  const words = places.map((at) => argv[at] ?? "");
  const named = (name: string | undefined) => commands.find((each) => each.name === name);
  const command = named(words.join(" ")) ?? named(words[0]);
  const taken = places.slice(0, command?.name.split(" ").length ?? 0);
  return { command, words, rest: argv.filter((_, at) => !taken.includes(at)) };
}

/** The commands whose name starts with a word of their own, such as `log`. */
export const familyOf = (word: string | undefined, commands: CommandSpec[]): CommandSpec[] =>
  commands.filter(({ name, hidden }) => !hidden && name.startsWith(`${word} `));
