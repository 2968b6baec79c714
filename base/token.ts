import { exec } from "node:child_process";
import { promisify } from "node:util";
import { decodeText } from "./config-file.ts";
import { formatDuration, MINUTE } from "./duration.ts";
import { LabbookError } from "./errors.ts";
import { secret } from "./setting-kinds.ts";
import type { Settings } from "./settings.ts";

/** A password manager may ask for its own password first. */
const TIMEOUT = 2 * MINUTE;

/** How GitLab's personal, project and group access tokens begin, unless an admin has changed it. */
export const TOKEN_FORM = /glpat-[\w.-]{8,}/;

/** The GitLab token: the setting, or else the first line that `tokenCommand` prints. */
export async function findToken({ gitlabToken, tokenCommand }: Settings): Promise<string | undefined> {
  if (gitlabToken || !tokenCommand) return gitlabToken;
  const failed = (how: string) =>
    new LabbookError(
      "SETTINGS",
      `The token command ${how.replace(new RegExp(TOKEN_FORM, "g"), "[token]")}.`,
      {
        suggestion: "Run tokenCommand in a shell: it must print the token alone. Or set GITLAB_TOKEN.",
      },
    );
  const running = promisify(exec)(tokenCommand, { timeout: TIMEOUT, encoding: "buffer" });
  // One that reads its input would otherwise wait out the timeout.
  running.child.stdin?.end();
  const { stdout } = await running.catch(({ killed, stderr = "", code, signal }) => {
    // A terminal's Ctrl-C reaches the command too.
    if (signal === "SIGINT" || code === 130) {
      throw new LabbookError("INTERRUPTED", "The token command was interrupted.", {
        suggestion: "Run labbook again. Nothing was fetched.",
      });
    }
    if (killed) throw failed(`did not end in ${formatDuration(TIMEOUT)}`);
    throw failed(`failed (${String(stderr).trim().split(/\r?\n/)[0] || `exit code ${code}`})`);
  });
  const token = secret.read(decodeText(stdout).trim().split("\n")[0]);
  if (!token) throw failed("printed no token");
  return token;
}
