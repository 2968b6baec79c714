/** The local socket between the CLI and the reader: one JSON value a line. Only the user can open it. */
import { lstatSync, mkdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Socket } from "node:net";
import { join } from "node:path";
import { LabbookError } from "../../base/errors.ts";
import type { Settings } from "../../base/settings.ts";

/** What a reader tells each client first. */
export interface Hello {
  /** A `command` is a CLI process that answers its own queries, and others' while it lasts. */
  role: "background" | "serve" | "command";
  pid: number;
  build: number;
  /** Its log and its database. */
  stores: string;
}

/** macOS allows 104 bytes. */
const MAX_SOCKET_PATH = 100;

function digest(text: string): string {
  const { hash } = createRequire(import.meta.url)("node:crypto") as typeof import("node:crypto");
  return hash("sha256", text).slice(0, 24);
}

export function identityOf({ log, databaseUrl }: Settings): Pick<Hello, "build" | "stores"> {
  const catalog = readFileSync(new URL("../catalog.json", import.meta.url), "utf8");
  const build = Number(/^\{"build":(\d+)/.exec(catalog)?.[1]);
  return { build, stores: log || databaseUrl ? digest(`${log} ${databaseUrl}`) : "" };
}

export const lockOf = ({ home }: Settings): string => join(home.state, "reader.lock");

export function socketOf({ home }: Settings): string {
  if (process.platform === "win32") return `\\\\.\\pipe\\labbook-${digest(home.root)}`;
  const path = join(home.state, "reader.sock");
  if (Buffer.byteLength(path) <= MAX_SOCKET_PATH) return path;
  const folder = `/tmp/labbook-${process.getuid?.()}`;
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const found = lstatSync(folder);
  if (found.isDirectory() && found.uid === process.getuid?.() && (found.mode & 0o077) === 0) {
    return join(folder, `${digest(home.root)}.sock`);
  }
  throw new LabbookError(
    "SETTINGS",
    `The home's path is too long for a socket, and ${folder} is not private to you.`,
    {
      suggestion: "Remove that folder, or choose a shorter LABBOOK_HOME.",
    },
  );
}

export const writeMessage = (socket: Socket, message: unknown): void => {
  if (socket.writable) socket.write(`${JSON.stringify(message)}\n`);
};

export function onMessages<T>(socket: Socket, listener: (message: T) => void): void {
  let rest = "";
  socket.setEncoding("utf8").on("data", (chunk: string) => {
    const lines = chunk.split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? "";
    try {
      for (const line of lines) listener(JSON.parse(line));
    } catch {
      socket.destroy();
    }
  });
}
