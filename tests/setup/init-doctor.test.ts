import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeEach, expect, test } from "vitest";
import { judgeSpace } from "../../cli/commands/doctor/local.ts";
import { createWorld } from "../../sandbox/index.ts";
import { runCli } from "../support/cli.ts";
import { createWriterOnly } from "../support/mirror.ts";
import { seedDatabase } from "../support/template.ts";
import { scratchFolders } from "./scratch.ts";

const folder = scratchFolders();
const world = createWorld({ now: "2026-03-01T09:00:00Z" });
const api = world.addProject({ path: "acme/api" });
world.openIssue(api, { title: "Login fails" });

/** Replies by the end of their path, in place of the sandbox's own. */
let replies = {};
function intercept({ path }) {
  const [status, body] = Object.entries(replies).find(([ending]) => path.endsWith(ending))?.[1] ?? [];
  return status && { status, headers: {}, body: JSON.stringify(body) };
}
const writer = await createWriterOnly(world, { sandbox: { intercept } });
const { gitlab } = writer;
await writer.sync({ projects: ["acme/api"] });
const withToken = { GITLAB_URL: gitlab.url, GITLAB_TOKEN: gitlab.token };

afterAll(writer.close);
beforeEach(() => {
  replies = {};
  gitlab.requests.length = 0;
});

function cloneOf(remotes) {
  const cwd = folder();
  execFileSync("git", ["init", "-q"], { cwd });
  for (const each of Object.entries(remotes)) execFileSync("git", ["remote", "add", ...each], { cwd });
  return cwd;
}

function mirroredHome(files = {}) {
  const home = folder(files);
  cpSync(join(writer.home, "log"), join(home, "log"), { recursive: true });
  return home;
}

const statuses = ({ json }) => Object.fromEntries(json.data.map(({ check, status }) => [check, status]));
const finding = ({ json }, name) => json.data.find(({ check }) => check === name);

test("from a clone to a first answer, in a home with spaces and a very long path", async () => {
  const home = folder(
    { "config.json": '{\n  "concurrency": 2 // slow VPN\n}\n' },
    `${"My Mirrors é/".repeat(30)}work`,
  );
  const cwd = cloneOf({
    origin: `${gitlab.url.replace("//", "//ana:hunter2@")}/ACME/api.git`,
    backup: "/srv/api.git",
  });
  const tokenCommand = `cat '${join(folder({ token: `${gitlab.token}\n` }), "token")}'`;
  const env = { LABBOOK_DAEMON: "1", LABBOOK_READER_IDLE: "1min", LABBOOK_STALE_AFTER: "100y" };
  const cli = (...args) => runCli(args, { home, cwd, env });

  const unconfirmed = await cli("init", "--token-command", tokenCommand);
  expect(unconfirmed.error).toMatchObject({
    code: "USAGE",
    actions: [`labbook init --gitlab-url ${gitlab.url}`],
  });
  expect(gitlab.requests).toEqual([]);

  const init = await cli("init", "--yes", "--token-command", tokenCommand);
  expect(init.json).toMatchObject({
    data: { user: world.viewer.username, scopes: ["read_api"], next: "labbook sync acme/api" },
    meta: { warnings: [] },
  });
  expect(readFileSync(join(home, "config.json"), "utf8")).toBe(
    `{\n  "gitlabUrl": "${gitlab.url}",\n  "tokenCommand": "${tokenCommand}",\n  "defaultProject": "acme/api",\n  "concurrency": 2 // slow VPN\n}\n`,
  );
  expect(readdirSync(home)).toEqual(["config.json"]);

  await seedDatabase(home);
  try {
    expect((await cli("sync", "acme/api")).code).toBe(0);
    const { position } = (await cli("issues", "1")).json.meta;
    const doctor = await cli("doctor");
    const passed = [
      "settings",
      "disk",
      "log",
      "gitlab",
      "token",
      "projects",
      "features",
      "database",
      "freshness",
    ];
    expect({ ...statuses(doctor), disk: "ok" }).toEqual({
      ...Object.fromEntries(passed.map((name) => [name, "ok"])),
      embedder: "skipped",
    });
    expect(finding(doctor, "log").message).toContain(`: ${position} events`);
    expect(finding(doctor, "features").message).toBe(
      "GitLab 18.9.0-ee, with bulk queries, and with work-item status.",
    );
  } finally {
    expect((await cli("stop")).json.data.stopped).toBe(true);
  }
});

test("init saves nothing unless the token and the project are good", async () => {
  const home = folder();
  const init = (args, env) => runCli(["init", ...args], { home, cwd: home, env: { ...withToken, ...env } });
  const results = await Promise.all([
    init([], { GITLAB_TOKEN: "wrong" }),
    init(["-p", "acme/nope"]),
    init(["--token-command", `echo ${gitlab.token}`]),
  ]);
  replies = { "tokens/self": [200, { scopes: ["read_repository"] }] };
  results.push(await init([]));
  expect(results.map(({ code }) => code)).toEqual([4, 17, 2, 4]);
  expect(results[3].error.message).toContain("lacks the read_api scope, and has read_repository");
  expect(existsSync(join(home, "config.json"))).toBe(false);
});

test("doctor goes on past faulty settings, and gives a fix for each fault", async () => {
  replies = {
    "tokens/self": [200, { scopes: ["read_api"], expires_at: "2026-03-11" }],
    [`projects/${api.id}`]: [404, { message: "404 Project Not Found" }],
    "api/graphql": [404, { error: "404 Not Found" }],
  };
  const home = mirroredHome({
    "config.json": '{"concurency": 2, "retryFor": "soon", "embedder": "endpoint"}',
  });
  const doctor = await runCli(["doctor"], { home, env: { ...withToken, LABBOOK_DEAMON: "0" } });
  expect(doctor).toMatchObject({ code: 19, error: { message: "Failed: settings, projects, embedder." } });
  expect(doctor.json.data.filter(({ check }) => check === "settings").map(({ fix }) => fix)).toEqual([
    'Did you mean "concurrency"?',
    expect.stringContaining("a duration"),
    "Did you mean LABBOOK_DAEMON?",
  ]);
  expect(statuses(doctor)).toMatchObject({
    log: "ok",
    token: "warning",
    features: "warning",
    database: "skipped",
  });
  expect(finding(doctor, "token").message).toBe("The token expires on 2026-03-11, in 10 days.");
  for (const { status, fix } of doctor.json.data)
    expect(Boolean(fix)).toBe(["failed", "warning"].includes(status));
});

test("doctor finds a damaged log, a refused token and another user's", async () => {
  const damaged = mirroredHome();
  const segment = join(
    damaged,
    "log",
    readdirSync(join(damaged, "log")).find((name) => name.endsWith(".gz")),
  );
  const bytes = readFileSync(segment);
  writeFileSync(segment, bytes.fill(0, 100, 110));
  const other = gitlab.tokenFor(world.addUser({ username: "bo" }));
  const [refused, stranger] = await Promise.all([
    runCli(["doctor"], { home: damaged, env: { ...withToken, GITLAB_TOKEN: "wrong" } }),
    runCli(["doctor", "--format", "table"], {
      home: mirroredHome({ "config.json": "{" }),
      env: { GITLAB_TOKEN: other },
    }),
  ]);
  expect(statuses(refused)).toMatchObject({
    log: "failed",
    gitlab: "ok",
    token: "failed",
    projects: "skipped",
  });
  expect(stranger.stdout).toMatch(/^failed +token +This log was synced with .* this one is bo's\.\n +Fix: /m);
});

test("the disk fails under 200 MB and warns under 2 GB", () => {
  const judged = [199e6, 200e6, 1999e6, 2000e6].map((free) => judgeSpace(free, "/").status);
  expect(judged).toEqual(["failed", "warning", "warning", "ok"]);
});
