/** The crontab line of one mirror. */
import { hash } from "node:crypto";
import { fileURLToPath } from "node:url";
import { DAY, HOUR, MINUTE, parseDuration } from "../../../base/duration.ts";
import { LabbookError, refused } from "../../../base/errors.ts";
import type { Home } from "../../../base/home.ts";
import { shellWord } from "../../shell/programs.ts";

/** Debian's cron takes no longer a command. */
const MAX_BYTES = 998;

/** Within the home. Each run replaces it with what it has printed on stderr. */
export const ERRORS_FILE = "state/cron.log";

/** Cron starts counting anew each hour and each day, so only their even parts give even gaps. */
export function scheduleOf(typed: string): string {
  const every = parseDuration(typed) || Number.NaN;
  if (every === DAY) return "0 0 * * *";
  if (every === HOUR) return "0 * * * *";
  if (every % HOUR === 0 && DAY % every === 0) return `0 */${every / HOUR} * * *`;
  if (every % MINUTE === 0 && HOUR % every === 0) return `*/${every / MINUTE} * * * *`;
  throw refused(
    "--every",
    typed,
    "an even part of an hour or a day, such as 5min, 30min, 2h or 1d. m means months",
  );
}

/**
 * Cron reads a line before the shell does: a bare % ends the command, and some crons take \\ for one
 * backslash. Empty quotes after each backslash keep it from whatever follows.
 */
function cronWord(text: string): string {
  if (/[\n\r]/.test(text)) {
    throw new LabbookError("SETTINGS", `A crontab line cannot hold ${JSON.stringify(text)}.`, {
      suggestion: "Use a path or value without a line break.",
    });
  }
  return shellWord(text).replace(/'\\''|[\\%]/g, (found) => ({ "%": "\\%", "\\": "\\''" })[found] ?? found);
}

/** This very installation: cron's PATH is too bare to find it. */
export const program = (): string =>
  [process.execPath, fileURLToPath(new URL("../../main.js", import.meta.url))].map(cronWord).join(" ");

/** It ends the line, where the shell takes it for a comment. */
export const markOf = ({ root }: Home): string => `# labbook ${hash("sha256", root).slice(0, 12)}`;

export function lineOf(schedule: string, home: Home, variables: Record<string, string>): string {
  const assigned = Object.entries({ LABBOOK_HOME: home.root, ...variables }).map(
    ([name, value]) => `${name}=${cronWord(value)}`,
  );
  const sync = `${program()} sync --trigger cron --quiet >/dev/null 2>"$LABBOOK_HOME/${ERRORS_FILE}"`;
  const command = `export ${assigned.join(" ")}; ${sync} ${markOf(home)}`;
  if (Buffer.byteLength(command) <= MAX_BYTES) return `${schedule} ${command}`;
  throw new LabbookError(
    "SETTINGS",
    `The crontab line would be over the ${MAX_BYTES} bytes that cron takes.`,
    {
      suggestion: "Use a shorter LABBOOK_HOME, or move settings from the environment into config.json.",
    },
  );
}
