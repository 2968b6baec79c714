import { spawn } from "node:child_process";
import { once } from "node:events";
import { openSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Whether a suite must skip for want of a server, which LABBOOK_TEST_REQUIRE_SERVERS=1 forbids. */
export function lacking(reason) {
  if (reason === undefined) return false;
  if (process.env.LABBOOK_TEST_REQUIRE_SERVERS === "1") throw new Error(reason);
  process.stderr.write(`Skipping: ${reason}\n`);
  return true;
}

/** Polls until `check` gives something truthy, and returns that. */
export async function eventually(check, what = "the condition", limitMs = 90_000) {
  for (const deadline = Date.now() + limitMs; Date.now() < deadline; await sleep(25)) {
    const result = await check();
    if (result) return result;
  }
  throw new Error(`Gave up waiting for ${what}`);
}

// The shell ends the server when its input closes, so that none outlives a test run that was killed.
const KEEPER = `
  trap '' INT; signal=$1; folder=$2; shift 2; exec 3<&0
  "$@" & server=$!
  (read -r keep <&3; kill -s "$signal" $server; [ -n "$keep" ] || { sleep 1; rm -rf "$folder"; }) &
  wait $server`;

/**
 * Runs a server until its output matches `ready`. `kill()` ends it with `signal` and keeps its folder;
 * `stop()`, or the end of this process, also deletes the folder.
 */
export async function runServer({ command, folder, ready, signal, user }) {
  const logFile = `${folder}/server.log`;
  const log = openSync(logFile, "w");
  const options = { stdio: ["pipe", log, log], cwd: "/", detached: true, ...user };
  const keeper = spawn("sh", ["-c", KEEPER, "sh", signal, folder, ...command], options);
  // Node closes a child's input when it exits, which may come after a write has found it gone.
  keeper.stdin.on("error", () => {}).unref();
  keeper.unref();
  const exited = once(keeper, "exit");
  await eventually(() => {
    const output = readFileSync(logFile, "utf8");
    if (keeper.exitCode !== null) throw new Error(`${command[0]} did not start:\n${output.slice(-3000)}`);
    return ready.test(output);
  }, `${command[0]} to start`);
  const end = async (line) => {
    keeper.ref();
    keeper.stdin.end(line);
    await exited;
  };
  return { kill: () => end("keep\n"), stop: () => end("\n") };
}
