import type { CommandSpec } from "../shell/command.ts";

/** Every command that is not a query. */
export const COMMANDS: CommandSpec[] = [];
