// The built CLI in child processes, as a user runs it.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runCli, startCli } from "../support/cli.ts";
import { eventually } from "../support/servers/process.ts";
import { seedDatabase } from "../support/template.ts";

/** A home with the background reader on. `remove` stops that reader. */
export async function createHome(env = {}) {
  const home = mkdtempSync(join(tmpdir(), "labbook-"));
  await seedDatabase(home);
  const optionsWith = (more) => ({ home, env: { LABBOOK_DAEMON: "1", ...env, ...more } });
  const run = (args, more) => runCli(args, optionsWith(more));
  const start = (args, more) => startCli(args, optionsWith(more));
  return {
    home,
    run,
    start,
    /** Starts `labbook serve` on a free port. `end` sends SIGTERM and gives the result. */
    async serve(args = [], more = {}) {
      const { child, done } = start(["serve", "--port", "0", ...args], more);
      let out = "";
      child.stdout.on("data", (chunk) => {
        out += chunk;
      });
      const failed = done.then(({ stderr }) => Promise.reject(new Error(stderr)));
      await Promise.race([eventually(() => out.endsWith("\n"), "the server's address"), failed]);
      const { url } = JSON.parse(out).data;
      function end() {
        child.kill("SIGTERM");
        return done;
      }
      const get = async (path, init) => (await fetch(url + path, init)).json();
      return { url, get, pid: child.pid, end };
    },
    async remove() {
      await run(["stop"]);
      rmSync(home, { recursive: true, force: true });
    },
  };
}
