/** Starting and ending readers. It loads only when no suitable one is listening. */
import { fork } from "node:child_process";
import { readFileSync } from "node:fs";
import { parse } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { MINUTE } from "../../base/duration.ts";
import { type ErrorBody, fromErrorBody, LabbookError, systemCode } from "../../base/errors.ts";
import { lockHolder } from "../../base/lock.ts";
import type { Settings } from "../../base/settings.ts";
import type { Client } from "./client.ts";
import { lockOf } from "./socket.ts";

export const POLL_MS = 25;
const PATIENCE_MS = MINUTE;

/** Resolves once it listens, or has found that another reader was quicker. */
export function startBackgroundReader(settings: Settings): Promise<void> {
  const { GITLAB_TOKEN, ...env } = process.env;
  const child = fork(new URL("./background.js", import.meta.url), {
    detached: true,
    stdio: "ignore",
    execArgv: [],
    cwd: parse(settings.home.root).root,
    env,
  });
  child.send({ ...settings, gitlabToken: undefined });
  return new Promise<void>((resolve, reject) => {
    child.on("error", reject).on("exit", () => resolve());
    child.on("message", ({ error }: { error?: ErrorBody }) =>
      error ? reject(fromErrorBody(error)) : resolve(),
    );
  }).finally(() => {
    if (child.connected) child.disconnect();
    child.unref();
  });
}

export const readerHolder = (settings: Settings): string | undefined => lockHolder(lockOf(settings));

/** Gives a function to call between tries. It waits a moment, and throws once patience has run out. */
export function createPatience(settings: Settings): () => Promise<void> {
  const deadline = performance.now() + Math.max(PATIENCE_MS, settings.lockWait);
  return async () => {
    if (performance.now() < deadline) return sleep(POLL_MS);
    const holder = readerHolder(settings);
    throw new LabbookError(
      "BUSY",
      holder ? `The database is held by ${holder}.` : "No reader could be started.",
      {
        suggestion: holder
          ? "Wait for that process, or end it."
          : "See state/reader.log in the home, or set LABBOOK_DAEMON=0.",
      },
    );
  };
}

function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // In a container with no init process, nothing collects a process that has ended.
    return process.platform !== "linux" || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch (error) {
    return systemCode(error) === "EPERM";
  }
}

/** Returns once the background reader's process has ended. */
export async function stopBackgroundReader(client: Client, settings: Settings): Promise<void> {
  await client.send("stop", []).catch(() => {});
  client.close();
  for (const wait = createPatience(settings); isAlive(client.hello.pid); ) await wait();
}
