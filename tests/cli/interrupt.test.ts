import { once } from "node:events";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createFileLog } from "../../log/file/file-log.ts";
import { scratchFolders } from "../setup/scratch.ts";
import { startCli } from "../support/cli.ts";

const folder = scratchFolders();

test("a second Ctrl-C ends a sync that the first could not, and frees the log", async () => {
  // The token command hangs, as a password manager may, until this server lets it go.
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  const home = folder({});
  const log = createFileLog({ folder: join(home, "log") });
  const env = {
    GITLAB_URL: `http://127.0.0.1:${port}`,
    LABBOOK_TOKEN_COMMAND: `"${process.execPath}" -e "require('node:net').connect(${port}, '127.0.0.1').resume()"`,
    // Under npm, a second signal that comes at once is taken for an echo of the first.
    npm_command: undefined,
  };
  const { child, done } = startCli(["sync", "acme/api"], { home, env });
  const [socket] = await once(server, "connection");
  try {
    child.kill("SIGINT");
    expect(await once(child.stderr, "data")).toEqual([expect.stringContaining("Press Ctrl-C again")]);
    expect(await log.hasWriter()).toBe(true);
    child.kill("SIGINT");
    expect(await done).toMatchObject({ code: 130, stdout: "" });
    expect(await log.hasWriter()).toBe(false);
  } finally {
    socket.end();
    server.close();
  }
});
