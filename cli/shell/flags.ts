import type { CommandSpec, OptionSpec } from "./command.ts";

export const FORMATS = ["table", "json", "jsonl", "csv"];
export const COLOR_CHOICES = ["auto", "always", "never"];

export const formatOption = (choices: string[]): OptionSpec => ({
  flags: "--format <format>",
  description: "A terminal gets a table by default, and a pipe JSON",
  choices,
});

/** Every command takes these, before or after its name. */
export const GLOBAL_OPTIONS: OptionSpec[] = [
  { flags: "--home <folder>", description: "Where the mirror is kept (LABBOOK_HOME)" },
  { flags: "--gitlab-url <url>", description: "The GitLab instance (GITLAB_URL)" },
  { flags: "-J, --json", description: "Print the JSON envelope, also on a terminal" },
  { flags: "--robot", description: "The same as --json" },
  formatOption(FORMATS),
  { flags: "--fields <names>", description: "Keep only these fields: a,b or minimal" },
  { flags: "--color <when>", description: "Use colour; NO_COLOR turns it off", choices: COLOR_CHOICES },
  { flags: "--no-wait", description: "Do not wait for the tables to catch up with the log" },
  { flags: "-q, --quiet", description: "Print no progress, notes or warnings" },
  { flags: "-v, --verbose", description: "Say more on stderr" },
  {
    flags: "--log-format <format>",
    description: "The form of the lines on stderr",
    choices: ["text", "json"],
  },
  { flags: "-V, --version", description: "Print the version" },
  { flags: "-h, --help", description: "Print help" },
];

export const longOf = ({ flags }: OptionSpec): string => /--[\w-]+/.exec(flags)?.[0] ?? flags;

export const takesValue = ({ flags }: OptionSpec): boolean => flags.includes("<");

/** Every way to write an option: `-p`, `--project`. */
export function spellingsOf(option: OptionSpec): string[] {
  const written = option.flags.split(/[ ,]+/).filter((word) => word.startsWith("-"));
  return option.negatable ? [...written, longOf(option).replace("--", "--no-")] : written;
}

/** The name of an option's value in `Invocation.options`. */
export const keyOf = (option: OptionSpec): string => camelCase(longOf(option).replace(/^--(no-)?/, ""));

export const camelCase = (name: string): string =>
  name.replace(/[-_](\w)/g, (_, letter) => letter.toUpperCase());

export const kebabCase = (name: string): string => name.replaceAll("_", "-");

export const findOption = (options: OptionSpec[], word: string): OptionSpec | undefined =>
  options.find((option) => spellingsOf(option).includes(word));

/** Where two options share a long name, the first stays. */
export const distinct = (options: OptionSpec[]): OptionSpec[] =>
  options.filter((option, index) => options.findIndex((each) => longOf(each) === longOf(option)) === index);

/** A command's own options, then the global ones that it does not replace. */
export const optionsOf = (command: Pick<CommandSpec, "options"> | undefined): OptionSpec[] =>
  distinct([...(command?.options ?? []), ...GLOBAL_OPTIONS]);

/** What `--fields` names, if it is given. */
export const namedFields = ({ fields }: Record<string, unknown>): string[] | undefined =>
  typeof fields === "string"
    ? fields
        .toLowerCase()
        .split(/[\s,]+/)
        .filter(Boolean)
    : undefined;
