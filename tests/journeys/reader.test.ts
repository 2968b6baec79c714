import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { lockHolder } from "../../base/lock.ts";
import { loadSettings } from "../../base/settings.ts";
import { connectToReader } from "../../cli/reader/client.ts";
import { createWorld, serveSandbox } from "../../sandbox/index.ts";
import { eventually } from "../support/servers/process.ts";
import { createHome } from "./setup.ts";

const world = createWorld({ now: new Date().toISOString() });
const project = world.addProject({ path: "acme/api" });
const issue = world.openIssue(project, { title: "Login fails" });
let gitlab;
let user;

const holder = () => lockHolder(join(user.home, "state", "reader.lock"));
const readerPid = () => Number(/process (\d+)/.exec(holder())[1]);
const titles = async (env) => (await user.run(["issues"], env)).json.data.map(({ title }) => title);

beforeAll(async () => {
  gitlab = await serveSandbox(world);
  user = await createHome({ GITLAB_URL: gitlab.url, GITLAB_TOKEN: gitlab.token });
  await user.run(["sync", "acme/api", "--no-wait"]);
});
afterAll(() => user.remove().then(gitlab.close));

test("several first queries at once start one reader, behind a socket that only the user can open", async () => {
  expect(holder()).toBeUndefined();
  const all = await Promise.all([titles(), titles(), titles()]);
  expect(all).toEqual(Array(3).fill(["Login fails"]));
  expect(holder()).toContain("the background reader");
  expect(statSync(join(user.home, "state", "reader.sock")).mode & 0o077).toBe(0);
  expect(readFileSync(join(user.home, "state", "reader.log"), "utf8").match(/Started/g)).toHaveLength(1);
});

test("a query that runs too long is stopped, and the next is answered by the same reader", async () => {
  const pid = readerPid();
  const endless = "with recursive n (i) as (select 1 union all select i from n) select count(*) from n";
  expect(await user.run(["sql", endless, "--query-timeout", "300ms"])).toMatchObject({
    code: 7,
    error: { code: "TIMED_OUT" },
  });
  expect(await titles({ LABBOOK_DAEMON: "0" })).toEqual(["Login fails"]);
  expect(readerPid()).toBe(pid);
});

test("a suspended reader is named after a while, and not waited for without end", async () => {
  const pid = readerPid();
  process.kill(pid, "SIGSTOP");
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  try {
    const notice = vi.fn();
    const connecting = connectToReader(loadSettings({ home: user.home }), notice);
    vi.runAllTimers();
    await expect(connecting).rejects.toMatchObject({ code: "BUSY" });
    expect(notice).toHaveBeenCalledWith(expect.stringContaining(`process ${pid}`));
  } finally {
    vi.useRealTimers();
    process.kill(pid, "SIGCONT");
  }
});

test("serve takes over, answers the CLI, syncs on a webhook, is never replaced, and ends on SIGTERM", async () => {
  const api = await user.serve(["--log-format", "json"], { LABBOOK_WEBHOOK_SECRET: "open-sesame" });
  onTestFinished(api.end);
  expect(readerPid()).toBe(api.pid);
  expect(await user.run(["serve", "--port", "0"])).toMatchObject({ code: 7 });
  expect(await user.run(["issues"], { LABBOOK_LOG: join(user.home, "other") })).toMatchObject({ code: 7 });

  world.edit(issue, { title: "Login fails with SSO" });
  const unmirrored = world.addProject({ path: "acme/other" });
  world.openIssue(unmirrored, { title: "Not ours" });
  for (const { id } of [unmirrored, project]) {
    const body = JSON.stringify({
      object_kind: "issue",
      project: { id },
      object_attributes: { iid: 1, title: "A lie" },
    });
    await api.get("/webhooks/gitlab", { method: "POST", body, headers: { "x-gitlab-token": "open-sesame" } });
  }
  await eventually(async () =>
    (await api.get("/v1/runs")).data.some(
      ({ trigger, status }) => trigger === "webhook" && status === "succeeded",
    ),
  );
  expect(await titles()).toEqual(["Login fails with SSO"]);

  const ended = await api.end();
  expect(ended.code).toBe(0);
  expect(
    ended.stderr
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line)),
  ).toContainEqual(
    expect.objectContaining({
      level: "info",
      run: 2,
      message: expect.stringContaining("(webhook) succeeded"),
    }),
  );
  expect(holder()).toBeUndefined();
});

test("serve refuses an address that others can reach until a token exists", async () => {
  expect(await user.run(["serve", "--host", "0.0.0.0", "--port", "0"])).toMatchObject({
    code: 3,
    error: { actions: ["labbook token create NAME"] },
  });
});

test("a killed reader, and one of another log, are replaced; an idle one leaves; stop waits for the end", async () => {
  await titles();
  process.kill(readerPid(), "SIGKILL");
  expect(await titles({ LABBOOK_LOG: join(user.home, "log") })).toHaveLength(1);
  const ofOtherLog = readerPid();
  expect(await titles()).toHaveLength(1);
  expect(readerPid()).not.toBe(ofOtherLog);
  expect((await user.run(["stop"])).json.data).toEqual({ stopped: true });
  expect(holder()).toBeUndefined();
  expect((await user.run(["stop"])).json.data).toEqual({ stopped: false });

  expect(await titles({ LABBOOK_READER_IDLE: "500ms" })).toHaveLength(1);
  await eventually(() => holder() === undefined, "the idle reader to leave");
});
