import type { QueryEntry } from "../../queries/catalog.ts";
import type { OptionSpec } from "./command.ts";
import { allCommands } from "./commands.ts";
import { GLOBAL_OPTIONS, longOf, spellingsOf } from "./flags.ts";
import { synopsisOf } from "./usage.ts";

function describeFlag(option: OptionSpec) {
  return {
    name: longOf(option),
    spellings: spellingsOf(option),
    /** The placeholder of its value; null for a switch. */
    value: /<(.+)>/.exec(option.flags)?.[1] ?? null,
    repeatable: option.many ?? false,
    choices: option.choices ?? [],
    default: option.fallback ?? null,
    description: option.description,
  };
}

/** Every visible command and flag, as plain data. Outside a build, pass it `catalog()`. */
export function describeCommands(queries?: QueryEntry[]) {
  return {
    global_flags: GLOBAL_OPTIONS.map(describeFlag),
    commands: allCommands(queries)
      .filter(({ hidden }) => !hidden)
      .map((command) => ({
        name: command.name,
        group: command.group,
        summary: command.summary,
        usage: synopsisOf(command),
        arguments: command.arguments ?? [],
        flags: (command.options ?? []).map(describeFlag),
        examples: command.examples,
      })),
  };
}
