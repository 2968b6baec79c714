import { LabbookError } from "../../base/errors.ts";
import type { QueryEntry } from "../../queries/catalog.ts";
import { withMinimal } from "../../queries/fields.ts";
import type { RawInput } from "../../queries/input.ts";
import type { Invocation } from "../shell/command.ts";
import { camelCase, GLOBAL_OPTIONS, kebabCase, keyOf, longOf, namedFields } from "../shell/flags.ts";
import { optionsOfQuery, parameterOf } from "./commands.ts";

/** `parseRef` says the same, but it would load zod. */
const NAMES_ITS_PROJECT = /^\s*((issue|mr|merge[-_ ]request)s?[:\s]\s*)?([\w./-]+[#!]\d+\s*$|https?:\/\/)/i;

/** A flag of the list is refused on its detail, and the other way round, rather than ignored. */
export function refuseStrayFlags(
  query: QueryEntry,
  siblings: QueryEntry[],
  { options, args }: Invocation,
): void {
  const taken = [...optionsOfQuery(query), ...GLOBAL_OPTIONS].map(keyOf);
  const stray = siblings
    .flatMap(optionsOfQuery)
    .find((option) => keyOf(option) in options && !taken.includes(keyOf(option)));
  if (!stray) return;
  const { name } = query.command;
  const flag = longOf(stray);
  throw new LabbookError(
    "USAGE",
    `${flag} is for ${args.length > 0 ? "the list" : "a single one"} of ${name}.`,
    {
      suggestion:
        args.length > 0
          ? `Leave out ${flag}, or ${JSON.stringify(args.join(" "))}.`
          : `Name one after ${name}.`,
      actions: [`labbook ${name} --help`],
    },
  );
}

export function inputOf(query: QueryEntry, { options, args }: Invocation): RawInput {
  const input: RawInput = {};
  for (const { name, many } of query.parameters) {
    const typed = args.length === 0 ? undefined : many ? args : args.join(" ");
    const value = name === query.command.argument ? typed : options[camelCase(name)];
    if (value !== undefined) input[name] = value;
  }
  return input;
}

/** The default project, unless a flag or a full reference says where to look. */
export function impliedProject(
  query: QueryEntry,
  input: RawInput,
  { options, settings }: Invocation,
): string | undefined {
  if (!parameterOf(query, "project") || input.project !== undefined || options.all) return undefined;
  const references = [input[query.command.argument ?? "ref"], input.ref, input.item];
  return references.some((value) => NAMES_ITS_PROJECT.test(String(value)))
    ? undefined
    : settings.defaultProject;
}

/** What `--fields` keeps: the identifying fields, then the named ones. */
export async function chosenFields(
  query: QueryEntry,
  { options }: Invocation,
): Promise<string[] | undefined> {
  const given = namedFields(options);
  if (!given) return undefined;
  const named = withMinimal(query, given);
  const unknown = named.find((name) => !query.fields.includes(name));
  if (unknown) throw (await import("../shell/usage.ts")).unknownField(unknown, query.fields);
  const kept = [...new Set([...query.identifying, ...named])];
  return kept.length > 0 ? kept : undefined;
}

/** The engine names a faulty input as HTTP does; here it is a flag. */
export function inFlagWords(error: unknown, query: QueryEntry): unknown {
  if (!(error instanceof LabbookError) || error.code !== "USAGE") return error;
  const name = /^(\w+) (cannot be|is needed)/.exec(error.message)?.[1];
  if (!name || name === query.command.argument || !parameterOf(query, name)) return error;
  return new LabbookError("USAGE", error.message.replace(name, `--${kebabCase(name)}`), error.details);
}
