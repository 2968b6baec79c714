import { fields, lines, paragraphs, section, wrap } from "../views/kit/index.ts";
import type { CommandSpec, OptionSpec, Screen } from "./command.ts";
import { GLOBAL_OPTIONS, longOf } from "./flags.ts";
import { synopsisOf } from "./usage.ts";

const FIRST_STEPS = [
  "labbook demo",
  "labbook sync https://gitlab.com/group/project",
  "labbook issues --state opened",
];

// Beyond this, lines are hard to follow.
const MAX_WIDTH = 110;
const MIN_DESCRIPTION = 30;

/** Names beside what they mean, or above it where the screen is narrow. */
function glossary(title: string, pairs: [name: string, meaning: string][], screen: Screen): string {
  return section(title, { ...screen, width: Math.min(screen.width, MAX_WIDTH) }, (inner) => {
    const { style, width } = inner;
    if (pairs.every(([name]) => name.length + MIN_DESCRIPTION <= width)) {
      return fields(pairs, { ...inner, style: { ...style, dim: style.cyan } });
    }
    return lines(...pairs.map(([name, meaning]) => lines(style.cyan(name), wrap(`    ${meaning}`, width))));
  });
}

function flagLine({ flags, description, choices, many, negatable, fallback }: OptionSpec): [string, string] {
  const isListed = choices?.every((choice) => description.includes(choice));
  const remarks = [
    !isListed && choices?.join(", "),
    fallback && `default ${fallback}`,
    many && "repeatable",
  ].filter(Boolean);
  const meaning = remarks.length > 0 ? `${description} (${remarks.join("; ")})` : description;
  return [negatable ? flags.replace("--", "--[no-]") : flags, meaning || " "];
}

// An example is never wrapped, so that it can be copied.
const examples = (commandLines: string[], screen: Screen) =>
  section("Examples", screen, () => lines(...commandLines));

const firstWord = (name: string) => name.split(" ")[0];

export function overview(commands: CommandSpec[], screen: Screen): string {
  const visible = commands.filter(({ hidden }) => !hidden);
  // Commands that share a first word stand together, where the last of them is.
  const place = ({ name }: CommandSpec) =>
    visible.findLastIndex((each) => firstWord(each.name) === firstWord(name));
  const shown = visible.toSorted((a, b) => place(a) - place(b));
  const margin = Math.max(0, ...shown.map(({ name }) => name.length));
  const groups = [...new Set(shown.map(({ group }) => group))].map((title) =>
    glossary(
      title,
      shown.filter(({ group }) => group === title).map(({ name, summary }) => [name.padEnd(margin), summary]),
      screen,
    ),
  );
  const isFamily = shown.every(({ name }) => name.includes(" "));
  return paragraphs(
    wrap("labbook mirrors GitLab into an append-only log, and answers from it offline.", screen.width),
    `${screen.style.bold("Usage:")} labbook <command> [flags]`,
    ...groups,
    glossary("Flags of every command", GLOBAL_OPTIONS.map(flagLine), screen),
    examples(isFamily ? shown.flatMap((command) => command.examples) : FIRST_STEPS, screen),
    wrap("labbook <command> --help has a command's flags and examples.", screen.width),
  );
}

export function commandHelp(command: CommandSpec, screen: Screen): string {
  const { summary, arguments: given = [], options = [] } = command;
  const width = Math.min(screen.width, MAX_WIDTH);
  return paragraphs(
    wrap(summary, width),
    `${screen.style.bold("Usage:")} ${synopsisOf(command)} [flags]`,
    glossary(
      "Arguments",
      given.map(({ syntax, ...argument }) => flagLine({ flags: syntax, ...argument })),
      screen,
    ),
    glossary("Flags", options.map(flagLine), screen),
    examples(command.examples, screen),
    wrap(`Every command also takes ${GLOBAL_OPTIONS.map(longOf).join(", ")}; see labbook --help.`, width),
  );
}
