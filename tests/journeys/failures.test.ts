import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { afterAll, beforeAll, expect, test } from "vitest";
import { createFileLog } from "../../log/file/file-log.ts";
import { verifyLog } from "../../log/verify.ts";
import { createWorld, generate, serveSandbox } from "../../sandbox/index.ts";
import { cliEnv, MAIN } from "../support/cli.ts";
import { eventually, freePort } from "../support/servers/process.ts";
import { createHome } from "./setup.ts";

const world = createWorld();
generate(world, { issues: 40, mergeRequests: 10, notes: 200 });
let hold = null;
let gitlab;
let user;
let env;

beforeAll(async () => {
  gitlab = await serveSandbox(world, {
    intercept: (request) => (hold?.test(request.path) ? new Promise(() => {}) : undefined),
  });
  env = { GITLAB_URL: gitlab.url, GITLAB_TOKEN: gitlab.token };
  user = await createHome(env);
});
afterAll(() => user.remove().then(gitlab.close));

test.each([
  [["sync"], {}, 2, /no project was named/],
  [["sync", "acme/api"], { GITLAB_URL: "" }, 3, /No GitLab is set/],
  [["sync", "acme/api"], { GITLAB_TOKEN: "glpat-wrong" }, 4, /refused the token/],
  [["sync", "acme/apo"], {}, 17, /no project acme\/apo/],
  [["sync", "acme/api", "--issue", "x"], {}, 2, /--issue cannot be "x"/],
  [["serve", "--port", "99999"], {}, 2, /--port cannot be/],
  [["serve", "--sync-every", "5m"], {}, 2, /--sync-every cannot be/],
])("%j with %j exits %i", async (args, more, code, message) => {
  expect(await user.run(args, more)).toMatchObject({
    code,
    stdout: "",
    error: { message: expect.stringMatching(message), suggestion: expect.stringMatching(/\w/) },
  });
});

test("a host that is not there exits 5", async () => {
  const result = await user.run(["sync", "acme/api"], {
    GITLAB_URL: `http://127.0.0.1:${await freePort()}`,
    LABBOOK_RETRY_FOR: "1ms",
  });
  expect(result).toMatchObject({ code: 5, error: { code: "GITLAB_UNREACHABLE" } });
});

test("a full disk exits 8 and leaves a sound log", async ({ skip }) => {
  skip(process.platform === "win32", "it limits the size of files with ulimit");
  const script = 'trap "" XFSZ; ulimit -f 40; exec "$@"';
  const child = spawn(
    "bash",
    ["-c", script, "bash", process.execPath, MAIN, "sync", "acme/api", "--no-wait", "-q"],
    { env: cliEnv(user.home, env) },
  );
  const [stderr, [code]] = await Promise.all([text(child.stderr), once(child, "exit")]);
  expect([code, JSON.parse(stderr).error.code]).toEqual([8, "DISK_FULL"]);
  expect((await verifyLog(createFileLog({ folder: join(user.home, "log") }))).head.position).toBeGreaterThan(
    20,
  );
});

test("a second writer exits 7 naming the first; Ctrl-C ends that one with its report; the next finishes", async () => {
  hold = /diffs$/;
  gitlab.requests.length = 0;
  const first = user.start(["sync"]);
  await eventually(() => gitlab.requests.some(({ path }) => hold.test(path)), "a request that hangs");
  expect(await user.run(["sync"], { LABBOOK_LOCK_WAIT: "100ms" })).toMatchObject({
    code: 7,
    error: { message: expect.stringContaining(`labbook sync (process ${first.child.pid}`) },
  });
  const during = await user.run(["runs", "--limit", "2"]);
  expect(during.json.data.map(({ status }) => status)).toEqual(["running", "interrupted"]);

  first.child.kill("SIGINT");
  expect(await first.done).toMatchObject({ code: 130, json: { data: { status: "interrupted" } } });
  hold = null;
  expect(await user.run(["sync"])).toMatchObject({
    code: 0,
    json: { data: { projects: [{ issues: 40, merge_requests: 10 }] } },
  });
  expect(await user.run(["verify"])).toMatchObject({ code: 0, json: { data: { differences: [] } } });
});

test("verify exits 19 with its report, and --repair mends the difference", async () => {
  const [issue] = [...world.projects.values()][0].issues.byIid.values();
  world.deleteItem(issue);
  const gone = expect.objectContaining({ ref: `acme/api#${issue.iid}`, change: "gone" });
  expect(await user.run(["verify"])).toMatchObject({
    code: 19,
    json: { data: { differences: expect.arrayContaining([gone]) } },
  });
  expect((await user.run(["verify", "--repair"])).code).toBe(0);
  expect((await user.run(["issues", String(issue.iid)])).code).toBe(17);
});
