import { ERROR_CODES, type ErrorBody } from "../../base/errors.ts";
import { failureText } from "../output/failure.ts";
import { harmlessJson } from "../output/harmless.ts";
import { createOutput, type Output } from "../output/output.ts";
import { createStyle } from "../output/screen.ts";
import { createTerminal, type Stream, type Terminal } from "../output/terminal.ts";

export interface Streams {
  terminal: Terminal;
  output: Output;
  /** Prints an error on stderr, even with `-q`, and gives its exit code. */
  fail(error: ErrorBody): number;
}

const MIN_WIDTH = 20;
const WIDTH_OF_A_PIPE = 120;

/** Decides from the global flags and the environment how stdout and stderr are written. */
export function openStreams(options: Record<string, unknown>): Streams {
  const { stdout, stderr, env } = process;
  // A failed write is dealt with where it is made, and must not also end the process.
  for (const stream of [stdout, stderr]) stream.on("error", () => {});

  const isLive = (stream: Stream) => stream.isTTY === true && env.TERM !== "dumb";
  const styleOf = (stream: Stream) =>
    createStyle(options.color === "always" || (options.color !== "never" && isLive(stream) && !env.NO_COLOR));
  const format = String(
    options.format ?? (options.json || options.robot || !stdout.isTTY ? "json" : "table"),
  );
  const json = options.logFormat === "json";
  const terminal = createTerminal({
    stderr,
    live: isLive(stderr),
    quiet: options.quiet === true,
    verbose: options.verbose === true,
    json,
    now: () => new Date(),
  });
  const screen = () => ({
    width: Math.max(MIN_WIDTH, stdout.columns || Number.parseInt(env.COLUMNS ?? "", 10) || WIDTH_OF_A_PIPE),
    now: new Date(),
    style: styleOf(stdout),
  });
  return {
    terminal,
    output: createOutput({ format, screen, stdout, terminal, watched: stderr.isTTY === true }),
    fail(error) {
      terminal.progress(null);
      const forPerson = format === "table" && !json;
      stderr.write(
        `${forPerson ? failureText(error, styleOf(stderr), stderr) : harmlessJson({ ok: false, error })}\n`,
      );
      return ERROR_CODES[error.code].exit;
    },
  };
}
