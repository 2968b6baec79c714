import { closeSync, constants, ftruncateSync, openSync, readFileSync, writeSync } from "node:fs";
import { createRequire } from "node:module";
import { setTimeout as sleep } from "node:timers/promises";
import { systemCode } from "./errors.ts";

interface NativeLocks {
  tryLock(fd: number, offset: number, length: number, options?: { shared: boolean }): boolean;
}

interface Lock {
  release(): void;
}

// Windows forbids reading a locked range, so the lock lies beyond the holder's name.
const LOCKED_BYTE = 1 << 20;

const native = (): NativeLocks => createRequire(import.meta.url)("fs-native-extensions");

/** Takes the operating system's lock on a file. It ends with the process, however that dies. */
export function tryLock(file: string, holder: string): Lock | undefined {
  const fd = openSync(file, constants.O_RDWR | constants.O_CREAT, 0o600);
  if (!native().tryLock(fd, LOCKED_BYTE, 1)) {
    closeSync(fd);
    return undefined;
  }
  try {
    ftruncateSync(fd);
    writeSync(fd, `${holder} (process ${process.pid}, since ${new Date().toISOString()})`, 0);
  } catch {
    // The name is a courtesy: on a full disk the lock still holds.
  }
  let held = true;
  return {
    release() {
      if (held) closeSync(fd);
      held = false;
    },
  };
}

/** Who holds the lock, or undefined if nobody does. */
export function lockHolder(file: string): string | undefined {
  let fd: number;
  try {
    fd = openSync(file, "r");
  } catch (error) {
    if (systemCode(error) === "ENOENT") return undefined;
    throw error;
  }
  try {
    if (native().tryLock(fd, LOCKED_BYTE, 1, { shared: true })) return undefined;
    return readFileSync(fd, "utf8") || "another process";
  } finally {
    closeSync(fd);
  }
}

export interface LockWait {
  holder: string;
  waitMs: number;
  signal?: AbortSignal;
  /** Called once, if there is a wait, with who holds the lock. */
  onWait?: (holder: string) => void;
}

export async function waitForLock(file: string, wait: LockWait): Promise<Lock | undefined> {
  const deadline = performance.now() + wait.waitMs;
  let told = false;
  for (let attempt = 0; ; attempt++) {
    const lock = tryLock(file, wait.holder);
    if (lock) return lock;
    // `lockHolder` takes the lock for an instant, so even a caller that will not wait tries twice.
    if (attempt > 0 && (performance.now() >= deadline || wait.signal?.aborted)) return undefined;
    const holder: string | undefined = told ? undefined : lockHolder(file);
    if (holder) wait.onWait?.(holder);
    told ||= holder !== undefined;
    await sleep(50);
  }
}
