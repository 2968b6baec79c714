/** Usage errors, each with the nearest thing that would have worked. */
import { LabbookError } from "../../base/errors.ts";
import { nearest } from "../../base/nearest.ts";
import type { CommandSpec } from "./command.ts";
import { findOption, longOf, optionsOf, spellingsOf } from "./flags.ts";
import { familyOf } from "./locate.ts";
import type { Slip } from "./parse.ts";

/** What GitLab and other tools call our commands. */
const OTHER_NAMES = new Map([
  ["mr", "mrs"],
  ["prs", "mrs"],
  ["mergerequests", "mrs"],
  ["comments", "notes"],
  ["threads", "discussions"],
  ["references", "refs"],
  ["fetch", "sync"],
  ["pull", "sync"],
]);

const quoted = (word: string) => JSON.stringify(word.slice(0, 80));

const usage = (message: string, suggestion: string, command?: CommandSpec, candidates: string[] = []) =>
  new LabbookError("USAGE", message, {
    suggestion,
    candidates,
    actions: [command ? `labbook ${command.name} --help` : "labbook --help"],
  });

const didYouMean = (meant: string[]) => meant.length > 0 && `Did you mean ${meant.join(" or ")}?`;

function near(typed: string, known: string[]): string[] {
  const begun = typed.replace(/^-+/, "").length >= 3 ? known.filter((name) => name.startsWith(typed)) : [];
  return [...new Set([...begun, ...nearest(typed, known).slice(0, 1)])].slice(0, 3);
}

export const synopsisOf = ({ name, arguments: given = [] }: CommandSpec): string =>
  ["labbook", name, ...given.map(({ syntax }) => syntax)].join(" ");

export function unknownCommand(words: string[], commands: CommandSpec[]): LabbookError {
  const [first = "", second] = words;
  const family = familyOf(first, commands).map(({ name }) => name);
  if (family.length > 0) {
    const message = second
      ? `There is no command ${quoted(words.join(" "))}.`
      : `${first} needs a second word.`;
    const meant = second
      ? near(
          second,
          family.map((name) => name.slice(first.length + 1)),
        )
      : [];
    const suggestion = didYouMean(meant.map((word) => `${first} ${word}`));
    return usage(message, suggestion || `Choose from ${family.join(", ")}.`, undefined, family);
  }
  const names = commands.filter(({ hidden }) => !hidden).map(({ name }) => name);
  const other = OTHER_NAMES.get(first.toLowerCase().replace(/[-_]/g, ""));
  const whole = second
    ? nearest(
        words.join(" "),
        names.filter((name) => name.includes(" ")),
      ).slice(0, 1)
    : [];
  const meant = other ? [other] : whole.length > 0 ? whole : near(first, names);
  return usage(
    `There is no command ${quoted(first)}.`,
    didYouMean(meant) || "The help lists them all.",
    undefined,
    meant,
  );
}

function unknownFlag(word: string, command: CommandSpec | undefined): LabbookError {
  const options = optionsOf(command);
  const flag = word.replace(/=.*/s, "");
  const known = findOption(options, flag);
  if (known) {
    const opposite = known.negatable ? ` Its opposite is ${spellingsOf(known).at(-1)}.` : "";
    return usage(`${flag} takes no value.`, `Give it alone.${opposite}`, command);
  }
  const meant = near(
    flag,
    options.flatMap(spellingsOf).filter((name) => name.startsWith("--")),
  );
  const otherwise = command?.arguments?.length
    ? "To pass it as an argument, put -- before it."
    : "The help lists its flags.";
  return usage(
    `${command?.name ?? "labbook"} has no flag ${quoted(flag)}.`,
    didYouMean(meant) || otherwise,
    command,
    meant,
  );
}

export function slipped(slip: Slip, command: CommandSpec | undefined): LabbookError {
  if (slip.kind === "unknown") return unknownFlag(slip.word, command);
  const flag = longOf(slip.option);
  const { flags, choices = [] } = slip.option;
  const takes =
    choices.length > 0
      ? `It takes one of ${choices.join(", ")}.`
      : `Write it as ${flags.slice(flags.indexOf(flag))}.`;
  if (slip.kind === "repeated") return usage(`${flag} is given more than once.`, "Give it once.", command);
  if (slip.kind === "no value") return usage(`${flag} needs a value.`, takes, command, choices);
  const meant = didYouMean(near(slip.value, choices));
  return usage(
    `${flag} cannot be ${quoted(slip.value)}.`,
    meant ? `${meant} ${takes}` : takes,
    command,
    choices,
  );
}

export function miscounted(args: string[], command: CommandSpec): LabbookError {
  const wanted = command.arguments ?? [];
  const extra = args[wanted.length];
  const message =
    extra === undefined
      ? `${command.name} needs ${wanted[args.length]?.syntax}.`
      : `${command.name} does not expect the argument ${quoted(extra)}.`;
  const example = command.examples[0] ? ` For example: ${command.examples[0]}` : "";
  return usage(message, `Write it as ${synopsisOf(command)}.${example}`, command);
}

export function unknownField(name: string, known: string[]): LabbookError {
  return new LabbookError("USAGE", `There is no field ${quoted(name)}.`, {
    suggestion: didYouMean(near(name, known)) || `Choose from ${known.join(", ")}, or give minimal.`,
  });
}
