import type { CommandSpec } from "../shell/command.ts";
import { COMPLETION_COMMANDS } from "./completions-specs.ts";

/** Every command that is not a query. */
export const COMMANDS: CommandSpec[] = [...COMPLETION_COMMANDS];
