import type { CommandSpec } from "../../shell/command.ts";
import { AGENT_COMMANDS } from "./agents.ts";
import { AUDIT_COMMANDS } from "./audit.ts";
import { LOOK_UP_COMMANDS } from "./look-up.ts";
import { MIRROR_COMMANDS } from "./mirror.ts";
import { SETUP_COMMANDS } from "./setup.ts";

/** Every command that is not a query. */
export const COMMANDS: CommandSpec[] = [
  ...MIRROR_COMMANDS,
  ...LOOK_UP_COMMANDS,
  ...AUDIT_COMMANDS,
  ...SETUP_COMMANDS,
  ...AGENT_COMMANDS,
];
