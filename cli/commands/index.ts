import type { CommandSpec } from "../shell/command.ts";
import { AGENT_COMMANDS } from "./agent-specs.ts";
import { COMPLETION_COMMANDS } from "./completions-specs.ts";
import { EMBED_COMMAND } from "./embed-specs.ts";
import { TRUST_COMMANDS } from "./log-specs.ts";
import { READER_COMMANDS } from "./reader-specs.ts";
import { SETUP_COMMANDS } from "./setup-specs.ts";
import { SYNC_COMMANDS } from "./sync-specs.ts";

/** Every command that is not a query. */
export const COMMANDS: CommandSpec[] = [
  ...SYNC_COMMANDS,
  ...READER_COMMANDS,
  EMBED_COMMAND,
  ...TRUST_COMMANDS,
  ...SETUP_COMMANDS,
  ...COMPLETION_COMMANDS,
  ...AGENT_COMMANDS,
];
