import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { createWorld } from "../../sandbox/index.ts";
import { cliEnv, MAIN, runCli, startCli } from "../support/cli.ts";
import { createWriterOnly } from "../support/mirror.ts";
import { freePort } from "../support/servers/process.ts";
import { seedDatabase } from "../support/template.ts";

const HOSTILE = "=SUM(1) \x1b]0;owned\x07 \u202egnp.exe \x9b2J";
// More than the largest page.
const NOTES = 1005;
const WITH_READER = { LABBOOK_DAEMON: "1", LABBOOK_READER_IDLE: "1min" };

const cli = (args, env = {}) =>
  runCli(typeof args === "string" ? args.split(" ") : args, {
    home: writer.home,
    env: { ...WITH_READER, ...env },
  });
const refsOf = ({ json }) => json.data.map(({ ref }) => ref).sort();

function smallTeam() {
  const world = createWorld({ now: new Date(Date.now() - 3_600_000).toISOString() });
  const [api, web] = ["acme/api", "acme/web"].map((path) => world.addProject({ path }));
  const busy = world.openIssue(api, { title: "Login fails", labels: ["priority::high", "needs review"] });
  for (let count = 0; count < NOTES; count++) world.comment(busy, { body: `Comment ${count}` });
  world.openIssue(api, { title: HOSTILE, description: HOSTILE });
  world.openIssue(web, { title: "Dark mode" });
  const files = ["src/auth/login.ts", "src/auth/$(touch x) y.ts", "src/main.ts"];
  world.openMergeRequest(api, { title: "Repair login", description: "Closes #1", files });
  return world;
}

const writer = await createWriterOnly(smallTeam());
await writer.sync({ groups: ["acme"] });
await seedDatabase(writer.home);

afterAll(async () => {
  await cli("stop");
  await writer.close();
});

test("a pipe gets the envelope, and an argument picks the detail", async () => {
  const list = await cli("issues -n 2");
  expect(list.json).toMatchObject({
    ok: true,
    data: [{}, {}],
    meta: { lag: 0, next_cursor: expect.any(String) },
  });
  expect((await cli("issues issue 1 -p web --fields title")).json.data).toEqual({
    id: expect.any(Number),
    iid: 1,
    ref: "acme/web#1",
    title: "Dark mode",
  });
});

test("--fields finds a column of sql in any letter case", async () => {
  const { json, stderr } = await cli(["sql", 'select 1 as "Total", 2 as other', "--fields", "Total"]);
  expect([json.data, stderr]).toEqual([[{ Total: 1 }], ""]);
});

test("errors from the reader keep their exit codes, and name the flag", async () => {
  expect(await cli("issues 1")).toMatchObject({
    code: 18,
    stdout: "",
    error: { candidates: ["acme/api#1", "acme/web#1"] },
  });
  expect(await cli("issues 99")).toMatchObject({ code: 17, error: { code: "NOT_FOUND" } });
  expect(await cli("status --max-age soon")).toMatchObject({
    code: 2,
    error: { message: '--max-age cannot be "soon".' },
  });
});

test("--limit all gives every page as one list", async () => {
  const { json } = await cli("notes -n all --total");
  expect(new Set(json.data.map(({ id }) => id)).size).toBe(NOTES);
  expect(json.meta).toMatchObject({ total: NOTES, next_cursor: null });
  const csv = await cli("notes -n all --format csv --fields body");
  expect(csv.stdout.trimEnd().split("\n")).toHaveLength(NOTES + 1);
  expect(csv.stderr).toBe("");
});

test("a cut list says so, except with -q", async () => {
  expect((await cli("notes --format table")).stdout).toMatch(/\n20 of 1,005 · /);
  expect((await cli("notes -n 3 --format jsonl")).stderr).toMatch(/^Warning: The list was cut after 3 rows/);
  expect((await cli("notes -n 3 --format jsonl -q")).stderr).toBe("");
});

test("the default project narrows a query, until -p, --all or a full reference says otherwise", async () => {
  const env = { LABBOOK_DEFAULT_PROJECT: "web" };
  expect(refsOf(await cli("issues", env))).toEqual(["acme/web#1"]);
  expect(refsOf(await cli("issues -p api", env))).toEqual(["acme/api#1", "acme/api#2"]);
  expect(refsOf(await cli("issues --all", env))).toHaveLength(3);
  expect(refsOf(await cli("notes -n 1 acme/api#1", env))).toEqual(["acme/api#1"]);
  for (const ref of ["issues acme/api#1", "Issue:acme/api#1"])
    expect((await cli(`notes -n 1 ${ref} --format table`, env)).stdout).not.toContain("in web");
});

test("a command that is no query reports the log's position too, and works without it", async () => {
  const { position } = (await cli("projects")).json.meta;
  expect(position).toBeGreaterThan(0);
  for (const words of ["token create ci", "token list", "redact acme/web#1", "stop"])
    expect([words, (await cli(words)).json.meta.position]).toEqual([words, position]);
  expect(await cli("stop", { LABBOOK_LOG: `kafka://127.0.0.1:${await freePort()}/log` })).toMatchObject({
    code: 0,
    json: { meta: { position: 0 } },
  });
});

test("no format lets a control character through, and JSON keeps the exact text", async () => {
  for (const format of ["table", "csv", "json"]) {
    const { stdout } = await cli(`issues acme/api#2 --format ${format}`);
    expect(stdout).toContain("owned");
    expect(stdout.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
    if (format === "csv") expect(stdout).toContain(",'=SUM(1)");
    if (format === "json") expect(JSON.parse(stdout).data.title).toBe(HOSTILE);
  }
});

test("refs draws a diagram", async () => {
  expect((await cli("refs acme/api#1 --format dot")).stdout).toMatch(/^digraph.*n1 -> n2 \[label="closes"/s);
});

test("status --check prints its report and exits 19 when the mirror is too old", async () => {
  expect((await cli("status --check --max-age 2h")).code).toBe(0);
  expect(await cli("status --check --max-age 15min")).toMatchObject({
    code: 19,
    json: { data: { healthy: false } },
    error: { code: "CHECK_FAILED" },
  });
});

test("--web prints the address, also where no browser starts", async () => {
  const { code, stdout, stderr } = await cli("mrs 1 --web --format table", {
    BROWSER: join(writer.home, "none"),
  });
  expect({ code, stdout }).toEqual({ code: 0, stdout: `${writer.gitlab.url}/acme/api/-/merge_requests/1\n` });
  expect(stderr).toContain("Set BROWSER");
});

test("a reader of stdout that leaves ends the command quietly", async () => {
  const { child, done } = startCli(["notes", "-n", "all"], { home: writer.home, env: WITH_READER });
  child.stdout.once("data", () => child.stdout.destroy());
  expect(await done).toMatchObject({ code: 0, stderr: "" });
});

test("a warm query loads none of the heavy packages", async () => {
  const [hooks, loaded] = ["hooks.mjs", "loaded.txt"].map((name) => join(writer.home, name));
  writeFileSync(
    hooks,
    `import { appendFileSync } from "node:fs";
    export const load = (url, context, next) => (appendFileSync(${JSON.stringify(loaded)}, url + "\\n"), next(url, context));`,
  );
  const register = `import { register } from "node:module"; register(${JSON.stringify(`file://${hooks}`)});`;
  await cli("projects");
  await cli("issues", { NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(register)}` });
  expect(readFileSync(loaded, "utf8")).toContain("run-query.js");
  expect(readFileSync(loaded, "utf8")).not.toMatch(
    /node_modules\/(zod|@electric-sql|hono|undici|string-width|pg)/,
  );
});

/** What bash would offer. `word` is the part after the last `=` or `:`, as bash passes it. */
function offered(line, word = line.split(" ").at(-1)) {
  const script = `labbook() { "$NODE" "$MAIN" "$@"; }; eval "$(labbook completions bash)"
    COMP_POINT=\${#COMP_LINE}; _labbook labbook "$WORD"; printf '%s\\n' "\${COMPREPLY[@]}"`;
  const env = cliEnv(writer.home, {
    ...WITH_READER,
    NODE: process.execPath,
    MAIN,
    COMP_LINE: line,
    WORD: word,
  });
  return spawnSync("bash", ["-c", script], { env, cwd: writer.home, encoding: "utf8" })
    .stdout.trimEnd()
    .split("\n");
}

test("bash completes commands, flags, choices and names from the mirror, each quoted", () => {
  expect(offered("labbook -q iss")).toEqual(["issues"]);
  expect(offered("labbook mrs --no-dr")).toEqual(["--no-draft"]);
  expect(offered("labbook mrs --state=m", "m")).toEqual(["merged"]);
  expect(offered("labbook issues -p ")).toEqual(["acme/api", "acme/web"]);
  expect(offered("labbook issues --label priority::", "")).toEqual(["high"]);
  expect(offered("labbook mrs --path src/")).toEqual(["src/auth/", "src/main.ts"]);
  expect(offered("labbook mrs --path src/auth/")).toEqual([
    String.raw`src/auth/\$\(touch\ x\)\ y.ts`,
    "src/auth/login.ts",
  ]);
});
