import type { Writable } from "node:stream";
import { harmless, harmlessJson, harmlessLine } from "./harmless.ts";

/** Stdout or stderr. */
export type Stream = Writable & { isTTY?: boolean; columns?: number };

/** Tells the user what is going on, on stderr. `-q` silences all of it. */
export interface Terminal {
  note(line: string): void;
  warn(line: string): void;
  /** Shown only with `-v`. */
  debug(line: string): void;
  /** One line that replaces itself on a terminal; elsewhere at most one line every 5 s. Null clears it. */
  progress(line: string | null): void;
  /** Names the run that later JSON lines belong to. */
  setRun(id: string | number): void;
}

interface TerminalOptions {
  stderr: Stream;
  /** It can move its cursor. */
  live: boolean;
  quiet: boolean;
  verbose?: boolean;
  /** Each line is a JSON object. */
  json?: boolean;
  now: () => Date;
}

type Level = "debug" | "info" | "warn";

const LOGGED_EVERY_MS = 5000;
const CLEAR_LINE = "\r\x1b[K";
// With the terminal's own wrapping off, a long line is cut and so can still be replaced.
const unwrapped = (line: string) => `\x1b[?7l${line}\x1b[?7h`;

/** Breaks a message at spaces to fit a terminal. A log file keeps it on one line. */
export const fitted = (message: string, { isTTY, columns }: Stream): string =>
  isTTY && columns
    ? message.replace(new RegExp(`(?=.{${columns + 1}})(.{1,${columns}}) `, "g"), "$1\n")
    : message;

export function createTerminal({ stderr, live, quiet, verbose, json, now }: TerminalOptions): Terminal {
  let shown = "";
  let loggedAt = Number.NEGATIVE_INFINITY;
  let run: string | number | undefined;

  function log(level: Level, message: string): void {
    if (quiet || (level === "debug" && !verbose)) return;
    const text = json
      ? harmlessJson({ time: now(), level, run, message })
      : level === "warn"
        ? fitted(`Warning: ${harmless(message)}`, stderr)
        : harmless(message);
    stderr.write(shown ? `${CLEAR_LINE}${text}\n${unwrapped(shown)}` : `${text}\n`);
  }

  return {
    note: (line) => log("info", line),
    warn: (line) => log("warn", line),
    debug: (line) => log("debug", line),
    progress(line) {
      const next = harmlessLine(line ?? "");
      if (quiet || next === shown) return;
      if (live && !json) {
        stderr.write(CLEAR_LINE + (next && unwrapped(next)));
        shown = next;
      } else if (next && now().getTime() - loggedAt >= LOGGED_EVERY_MS) {
        loggedAt = now().getTime();
        log("info", next);
      }
    },
    setRun(id) {
      run = id;
    },
  };
}
