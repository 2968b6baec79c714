import { readFileSync } from "node:fs";
import type { QueryEntry } from "../../queries/catalog.ts";
import { COMMANDS } from "../commands/specs/index.ts";
import { queryCommands } from "../query/commands.ts";
import type { CommandSpec } from "./command.ts";

const builtCatalog = (): QueryEntry[] =>
  JSON.parse(readFileSync(new URL("../catalog.json", import.meta.url), "utf8")).queries;

/** Every command, in the order of the help: the first group of `COMMANDS`, the queries, then the rest. */
export function allCommands(queries = builtCatalog()): CommandSpec[] {
  const leads = ({ group }: CommandSpec) => group === COMMANDS[0]?.group;
  return [
    ...COMMANDS.filter(leads),
    ...queryCommands(queries),
    ...COMMANDS.filter((command) => !leads(command)),
  ];
}
