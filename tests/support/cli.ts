// Runs the built CLI as a user would: in a child process, with none of this process's settings.
import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";

export const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

/** The environment for a home. No background reader is started unless `env` has `LABBOOK_DAEMON: "1"`. */
export function cliEnv(home, env = {}) {
  if (!home) throw new Error("A test must name the home that the CLI uses.");
  const isNeutral = ([name]) => !/^(LABBOOK_|GITLAB_|NO_COLOR|FORCE_COLOR|COLUMNS|BROWSER)/.test(name);
  const inherited = Object.fromEntries(Object.entries(process.env).filter(isNeutral));
  return { ...inherited, LABBOOK_HOME: home, LABBOOK_DAEMON: "0", ...env };
}

/** Starts the CLI. `done` gives `{code, signal, stdout, stderr}`, the envelope as `json` and its `error`. */
export function startCli(args, { home, env, cwd }) {
  const child = spawn(process.execPath, [MAIN, ...args], { env: cliEnv(home, env), cwd });
  const text = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (chunk) => {
      text[name] += chunk;
    });
  }
  const done = new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (code, signal) =>
      resolve({
        code,
        signal,
        ...text,
        get json() {
          return JSON.parse(text.stdout);
        },
        get error() {
          return JSON.parse(text.stderr.trimEnd().split("\n").at(-1)).error;
        },
      }),
    );
  });
  return { child, done };
}

/** Runs the CLI to its end. The options are `home`, and maybe `env`, `cwd` and `input` for stdin. */
export function runCli(args, options) {
  const { child, done } = startCli(args, options);
  child.stdin.on("error", () => {}).end(options.input);
  return done;
}
