import type { Writable } from "node:stream";
import { harmless, harmlessLine } from "./harmless.ts";

/** Stdout or stderr. */
export type Stream = Writable & { isTTY?: boolean; columns?: number };

/** Tells the user what is going on, on stderr. */
export interface Terminal {
  note(line: string): void;
  /** One line that replaces itself on a terminal; elsewhere at most one line every 5 s. Null clears it. */
  progress(line: string | null): void;
}

export interface TerminalOptions {
  stderr: Stream;
  /** It can move its cursor. */
  live: boolean;
  quiet: boolean;
  now: () => Date;
}

const LOGGED_EVERY_MS = 5000;
const CLEAR_LINE = "\r\x1b[K";
// With the terminal's own wrapping off, a long line is cut and so can still be replaced.
const unwrapped = (line: string) => `\x1b[?7l${line}\x1b[?7h`;

export function createTerminal({ stderr, live, quiet, now }: TerminalOptions): Terminal {
  let shown = "";
  let loggedAt = Number.NEGATIVE_INFINITY;
  return {
    note(line) {
      if (quiet) return;
      const text = `${harmless(line)}\n`;
      stderr.write(live && shown ? CLEAR_LINE + text + unwrapped(shown) : text);
    },
    progress(line) {
      const next = harmlessLine(line ?? "");
      if (quiet || next === shown) return;
      if (live) {
        stderr.write(CLEAR_LINE + (next && unwrapped(next)));
      } else if (next) {
        if (now().getTime() - loggedAt < LOGGED_EVERY_MS) return;
        loggedAt = now().getTime();
        stderr.write(`${next}\n`);
      }
      shown = next;
    },
  };
}
