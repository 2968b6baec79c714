/** Derives commands and their flags from the queries' definitions. */
import type { Parameter, QueryEntry } from "../../queries/catalog.ts";
import type { CommandSpec, OptionSpec } from "../shell/command.ts";
import { distinct, kebabCase } from "../shell/flags.ts";
import { QUERY_EXTRAS } from "./extras/index.ts";

const GROUPS: Record<string, string[]> = {
  "Search and explain": ["search", "related", "drift", "timeline", "explain", "file-history", "trace"],
  People: ["me", "who", "todos"],
  Audit: ["status", "runs", "events", "dead-letters", "history", "changes", "snapshot list"],
};

const SHORT_FLAGS: Record<string, string> = { project: "-p, ", limit: "-n, " };
const PLACEHOLDERS: Record<string, string> = {
  since: "time",
  until: "time",
  as_of: "time",
  q: "text",
  due_before: "day",
  due_after: "day",
  changed_in: "run",
  at: "when",
  contains: "text",
  author: "user",
  assignee: "user",
  reviewer: "user",
  participant: "user",
};

const ALL_PROJECTS: OptionSpec = {
  flags: "--all",
  description: "Every project, despite the defaultProject setting",
};

const placeholderOf = ({ name, type }: Parameter) =>
  PLACEHOLDERS[name] ??
  (type === "number" && !/(id|position)$/.test(name) ? "n" : (name.split("_").at(-1) ?? name));

function optionOf(parameter: Parameter): OptionSpec {
  const { name, type, many, choices, fallback } = parameter;
  const flag = kebabCase(name);
  const description = parameter.description.replace(/\.$/, "");
  if (type === "boolean") return { flags: `--${flag}`, description, negatable: fallback !== false };
  return {
    flags: `${SHORT_FLAGS[name] ?? ""}--${flag} <${placeholderOf(parameter)}>`,
    description: name === "limit" ? `${description}, or all` : description,
    many,
    choices,
    fallback: String(fallback ?? "") || undefined,
  };
}

export const parameterOf = ({ parameters }: QueryEntry, name: string | undefined): Parameter | undefined =>
  parameters.find((parameter) => parameter.name === name);

/** The flags that one query takes. */
export const optionsOfQuery = (query: QueryEntry): OptionSpec[] => [
  ...query.parameters
    .filter(({ name }) => name !== query.command.argument)
    .flatMap((parameter) => [optionOf(parameter), ...(parameter.name === "project" ? [ALL_PROJECTS] : [])]),
  ...(QUERY_EXTRAS[query.name]?.options ?? []),
];

function commandOf(main: QueryEntry, queries: QueryEntry[]): CommandSpec {
  const { name } = main.command;
  const detail = queries.findLast(({ command }) => command.argument) ?? main;
  const argument = parameterOf(detail, detail.command.argument);
  const syntax = (parameter: Parameter) =>
    parameter.required && detail === main
      ? `<${placeholderOf(parameter)}...>`
      : `[${placeholderOf(parameter)}...]`;
  return {
    name,
    summary: main.summary,
    group: Object.keys(GROUPS).find((group) => GROUPS[group]?.includes(name)) ?? "Look up",
    arguments: argument && [
      {
        syntax: syntax(argument),
        choices: argument.choices,
        description:
          detail === main
            ? argument.description
            : `${detail.summary.replace(/\.$/, "")}. ${argument.description}`,
      },
    ],
    freeText: argument?.name === "q",
    options: distinct([main, ...queries].flatMap(optionsOfQuery)),
    examples: [...new Set(queries.flatMap(({ command }) => command.examples))],
    async load() {
      const { runQuery } = await import("./run-query.ts");
      return {
        run: (invocation) => runQuery(invocation.args.length > 0 ? detail : main, queries, invocation),
      };
    },
  };
}

/** One command for each name: a list and its detail share theirs. */
export function queryCommands(catalog: QueryEntry[]): CommandSpec[] {
  const commands = catalog.flatMap((query) => {
    const queries = catalog.filter(({ command }) => command.name === query.command.name);
    const main = queries.find(({ command }) => !command.argument) ?? queries[0];
    return query === main ? [commandOf(main, queries)] : [];
  });
  const rank = ({ group }: CommandSpec) => Object.keys(GROUPS).indexOf(group);
  return commands.sort((a, b) => rank(a) - rank(b));
}
