/** The user's crontab, through the `crontab` program. */
import { spawnSync } from "node:child_process";
import { LabbookError, systemCode } from "../../../base/errors.ts";

// Latin-1 maps each byte to one character, so other people's lines come back as they were in any encoding.
const BYTES = "latin1";

export const toBytes = (text: string): string => Buffer.from(text).toString(BYTES);
export const fromBytes = (bytes: string): string => Buffer.from(bytes, BYTES).toString();

function crontab(argument: "-l" | "-", input = "") {
  const env = { ...process.env, LC_ALL: "C" };
  const { error, ...result } = spawnSync("crontab", [argument], { input, env, encoding: BYTES });
  if (systemCode(error) !== "ENOENT")
    return { ...result, said: result.stderr?.trim().split("\n").join(" ") || error?.message };
  throw new LabbookError("SETTINGS", "This machine has no crontab program.", {
    suggestion: "Install cron, or let a server do the syncing.",
    actions: ["labbook serve --sync-every 15min"],
  });
}

const refusal = (verb: string, said = "it gave no reason") =>
  new LabbookError("SETTINGS", `crontab could not ${verb} your crontab (${fromBytes(said)}).`, {
    suggestion: "Nothing was changed. Check that `crontab -l` works for you.",
  });

/** The lines, as bytes. A failure must never pass for an empty crontab, which would then be written back. */
export function readCrontab(): string[] {
  const { status, stdout, said } = crontab("-l");
  if (status === 0) return stdout === "" ? [] : stdout.replace(/\n$/, "").split("\n");
  // The second is BusyBox's.
  if (/no crontab for|can't open '.*': No such file/i.test(said ?? "")) return [];
  throw refusal("read", said);
}

export function writeCrontab(lines: string[]): void {
  const { status, said } = crontab("-", lines.map((line) => `${line}\n`).join(""));
  if (status !== 0) throw refusal("write", said);
}
