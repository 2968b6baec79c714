import { exec } from "node:child_process";
import { promisify } from "node:util";
import { LabbookError } from "./errors.ts";
import { secret } from "./setting-kinds.ts";
import type { Settings } from "./settings.ts";

/** The GitLab token: the setting, or else the first line that `tokenCommand` prints. */
export async function findToken({ gitlabToken, tokenCommand }: Settings): Promise<string | undefined> {
  if (gitlabToken || !tokenCommand) return gitlabToken;
  const failed = (how: string) =>
    new LabbookError("SETTINGS", `The token command ${how}.`, {
      suggestion: "Run tokenCommand in a shell: it must print the token alone. Or set GITLAB_TOKEN.",
    });
  const { stdout } = await promisify(exec)(tokenCommand, { timeout: 120_000 }).catch((error) => {
    throw failed(`failed (${String(error.stderr).trim().split("\n")[0] || `exit code ${error.code}`})`);
  });
  const token = secret.read(stdout.trim().split("\n")[0]);
  if (!token) throw failed("printed no token");
  return token;
}
