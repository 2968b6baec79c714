import { mkdirSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";

/** Where a mirror keeps its files. Only `cache` may be deleted. */
export interface Home {
  root: string;
  config: string;
  log: string;
  cache: string;
  /** Small things that must outlive a rebuild. */
  state: string;
}

export function platformHome(env: NodeJS.ProcessEnv): string {
  if (process.platform === "win32") return join(env.LOCALAPPDATA ?? homedir(), "labbook");
  if (process.platform === "darwin") return join(homedir(), "Library", "Application Support", "labbook");
  return join(env.XDG_DATA_HOME || join(homedir(), ".local", "share"), "labbook");
}

/** An absolute path, with a leading `~` expanded as a shell would have. */
export const absolutePath = (path: string): string => resolve(path.replace(/^~(?=$|[\\/])/, homedir()));

export function homeAt(folder: string): Home {
  const root = absolutePath(folder);
  return {
    root,
    config: join(root, "config.json"),
    log: join(root, "log"),
    cache: join(root, "cache"),
    state: join(root, "state"),
  };
}

export function makePrivateFolder(folder: string): void {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
}
