/** Answers the completion scripts: one line for each candidate, its value and meaning parted by a tab. */
import { harmlessLine } from "../../output/harmless.ts";
import type { CommandSpec, Invocation, OptionSpec } from "../../shell/command.ts";
import { allCommands } from "../../shell/commands.ts";
import { findOption, optionsOf, spellingsOf, takesValue } from "../../shell/flags.ts";
import { familyOf, locate } from "../../shell/locate.ts";
import { parse } from "../../shell/parse.ts";
import { type Candidate, mirroredNames } from "./mirror.ts";

// The last word may be unfinished, with its quote still open.
const WORD = /(?:\\.?|'[^']*'?|"(?:\\.?|[^"\\])*"?|[^\s\\'"])+/gs;

const unquoted = (word: string) =>
  word.replace(
    /\\(.?)|'([^']*)'?|"((?:\\.?|[^"\\])*)"?/gs,
    (_, escaped, single, double) => escaped ?? single ?? double.replace(/\\(["$`\\])/g, "$1"),
  );

/** The words after `labbook`, of which the last is the one being typed. */
function wordsOf(line: string): string[] {
  const words = [...line.matchAll(WORD)];
  const last = words.at(-1);
  const isFresh = !last || last.index + last[0].length < line.length;
  return [...words.map(([word]) => unquoted(word)), ...(isFresh ? [""] : [])].slice(1);
}

const plain = (values: string[]): Candidate[] => values.map((value) => ({ value, meaning: "" }));

/** The next word of each command's name, after `first` if there is one. */
function commandWords(commands: CommandSpec[], first: string | undefined): Candidate[] {
  const shown = first ? familyOf(first, commands) : commands.filter(({ hidden }) => !hidden);
  return shown.map(({ name, summary }) => {
    const [value = "", more] = name.split(" ").slice(first ? 1 : 0);
    return { value, meaning: more ? "" : summary };
  });
}

async function candidates(earlier: string[], typed: string): Promise<Candidate[]> {
  const commands = allCommands();
  const { command, words, rest } = locate(earlier, commands);
  const options = optionsOf(command);
  const given = parse(rest, command);

  function valuesOf({ flags, choices }: OptionSpec, start: string): Promise<Candidate[]> | Candidate[] {
    return choices ? plain(choices) : mirroredNames(/<(\w+)/.exec(flags)?.[1] ?? "", start, given.options);
  }

  const previous = earlier.at(-1) ?? "";
  const waiting = findOption(options, previous);
  if (waiting && takesValue(waiting)) return valuesOf(waiting, typed);

  const [, flag = "", start = ""] = /^(--[\w-]+)=(.*)$/s.exec(typed) ?? [];
  const joined = findOption(options, flag);
  if (joined)
    return (await valuesOf(joined, start)).map((each) => ({ ...each, value: `${flag}=${each.value}` }));

  if (typed.startsWith("-")) {
    return options.flatMap((option) =>
      spellingsOf(option)
        .filter((value) => value.startsWith("--"))
        .map((value) => ({ value, meaning: option.description })),
    );
  }
  if (!command) return words.length < 2 ? commandWords(commands, words[0]) : [];
  const argument =
    command.arguments?.[given.args.length] ?? command.arguments?.find(({ syntax }) => syntax.includes("..."));
  const kind = /\w+/.exec(argument?.syntax ?? "")?.[0] ?? "";
  const second = given.args.length === 0 ? commandWords(commands, command.name) : [];
  return [
    ...second,
    ...(argument?.choices ? plain(argument.choices) : await mirroredNames(kind, typed, given.options)),
  ];
}

/** Bash replaces only what follows the last `=` or `:`, and passes that part as the second argument. */
export async function run({ args: [line = "", replaced], output }: Invocation): Promise<void> {
  const earlier = wordsOf(line);
  const typed = earlier.pop() ?? "";
  const kept = replaced === undefined ? 0 : Math.max(0, typed.length - unquoted(replaced).length);
  const found = new Map<string, string>();
  for (const { value, meaning } of await candidates(earlier, typed)) {
    const fits = value.startsWith(typed) && harmlessLine(value) === value;
    if (fits && !found.get(value)) found.set(value, harmlessLine(meaning));
  }
  await output.write([...found].map(([value, meaning]) => `${value.slice(kept)}\t${meaning}\n`).join(""));
}
