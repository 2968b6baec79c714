import { once } from "node:events";
import { serve } from "@hono/node-server";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { afterAll, describe, expect, test } from "vitest";
import { createApp } from "../../api/app.ts";
import { createRefresh } from "../../cli/serving/refresh.ts";
import { QUERIES } from "../../queries/index.ts";
import { createWorld } from "../../sandbox/index.ts";
import { cliEnv, MAIN, runCli } from "../support/cli.ts";
import { createMirror, createWriterOnly } from "../support/mirror.ts";
import { seedDatabase } from "../support/template.ts";
import { readToEnd } from "./setup.ts";

const COMMENTS = 30;
/** 24,000 bytes of data, and the summary and meta. */
const MOST = 26_000;

const world = createWorld();
const [api, web] = ["acme/api", "acme/web", "acme/unmirrored"].map((path) => world.addProject({ path }));
const long = world.openIssue(api, { title: "Login fails", description: "語 word ".repeat(5000) });
for (let count = 0; count < COMMENTS; count++) {
  world.comment(long, { body: `Timeout ${count} ${"x ".repeat(count === 7 ? 20_000 : 1000)}`.trim() });
}
const plain = world.openIssue(api, { title: "Slow start" });
world.openIssue(api, { title: "Secret plan", confidential: true });
const dark = world.openIssue(web, { title: "Dark mode" });

const closing = [];
afterAll(async () => {
  for (const close of closing.reverse()) await close();
});

async function connect(transport) {
  const client = new Client({ name: "test", version: "1" });
  await client.connect(transport);
  closing.push(() => client.close());
  // The client checks answers against the output schemas that it has listed.
  const { tools } = await client.listTools();
  async function call(name, given = {}) {
    const { content, structuredContent, isError } = await client.callTool({ name, arguments: given });
    expect(JSON.parse(content[0].text)).toEqual(structuredContent);
    expect(Buffer.byteLength(content[0].text)).toBeLessThan(MOST);
    expect(isError).toBe(!structuredContent.ok);
    return structuredContent;
  }
  return { tools, call };
}

describe("over HTTP", async () => {
  const mirror = await createMirror(world);
  await mirror.sync({ projects: ["acme/api", "acme/web"] });
  await mirror.engine.catchUp();
  const { engine, settings, gitlab } = mirror;
  const terminal = { note() {}, warn() {}, debug() {}, progress() {}, setRun() {} };
  const refresh = createRefresh({ settings, terminal, signal: new AbortController().signal, reader: engine });
  const server = serve({
    fetch: createApp({ engine, settings, refresh }).fetch,
    hostname: "127.0.0.1",
    port: 0,
  });
  await once(server, "listening");
  closing.push(mirror.close, () => server.close());
  const url = new URL(`http://127.0.0.1:${server.address().port}/mcp`);
  const withToken = ({ token }) =>
    connect(
      new StreamableHTTPClientTransport(url, {
        requestInit: { headers: { authorization: `Bearer ${token}` } },
      }),
    );
  const admin = await withToken(await engine.createToken({ name: "admin", admin: true }));
  const limited = await withToken(await engine.createToken({ name: "limited", projects: ["acme/api"] }));

  test("each query is a read-only tool, and refresh is the only other", async () => {
    const readOnly = admin.tools.filter(({ annotations }) => annotations.readOnlyHint);
    expect(readOnly.map(({ name }) => name)).toEqual(QUERIES.map(({ name }) => name));
    expect(admin.tools.slice(readOnly.length)).toMatchObject([{ name: "refresh" }]);
    for (const { input } of QUERIES) {
      for (const own of ["fields", "part", "offset"]) expect(input.shape).not.toHaveProperty(own);
    }
    expect(await admin.call("issues", { project: "web", fields: ["title"], cursor: null })).toMatchObject({
      summary: expect.stringMatching(/^1 row\./),
      data: [{ id: dark.id, iid: 1, ref: "acme/web#1", title: "Dark mode" }],
    });
  });

  test("a call needs a token, and a revoked one stops at once", async () => {
    await expect(connect(new StreamableHTTPClientTransport(url))).rejects.toMatchObject({ code: 401 });
    const passing = await withToken(await engine.createToken({ name: "passing" }));
    await engine.revokeToken("passing");
    await expect(passing.call("projects")).rejects.toMatchObject({ code: 401 });
  });

  test("a faulty call names its fix", async () => {
    expect((await admin.call("issues", { autor: "ana" })).error.suggestion).toBe("Did you mean author?");
    expect((await admin.call("issues", { fields: ["titel"] })).error.suggestion).toBe("Did you mean title?");
    for (const given of [{ offset: 20 }, { part: "data.constructor.name" }, { part: "data", offset: -1 }]) {
      expect((await admin.call("issues", given)).error.code).toBe("USAGE");
    }
    await expect(admin.call("sql")).rejects.toThrow(/no tool "sql"/);
  });

  test("pages that were cut for their size skip no row and lose no text", async () => {
    const rows = [];
    const summaries = [];
    for (let cursor = ""; cursor !== null; ) {
      const given = { limit: 100, ...(cursor && { cursor }) };
      const { meta, summary } = await admin.call("notes", given);
      rows.push(...(await readToEnd((more) => admin.call("notes", { ...given, ...more }))));
      summaries.push(summary);
      cursor = meta.next_cursor;
    }
    expect(rows).toHaveLength(COMMENTS);
    expect(rows).toEqual((await mirror.ask("notes", { limit: 100 })).data);
    expect(summaries[0]).toMatch(/The page was cut .* pass meta.next_cursor as cursor/);
  });

  test("a large item keeps its facts, says where it was cut, and can be read to its end", async () => {
    const read = (more) => admin.call("issue", { ref: "api#1", ...more });
    const { summary, data, meta } = await read();
    expect(summary).toMatch(/^acme\/api#1 \(opened\) "Login fails", discussions: 30\. .*cut in 2 places/);
    expect(data).toMatchObject({ title: "Login fails", user_note_count: COMMENTS });
    expect(meta.cuts).toContainEqual({
      part: "data.discussions",
      offset: data.discussions.length,
      total: COMMENTS,
    });
    expect(await readToEnd(read)).toEqual((await mirror.ask("issue", { ref: "api#1" })).data);
  });

  test("refresh fetches a changed item or a new one, and adds no project", async () => {
    world.comment(dark, { body: "Shipped" });
    world.openIssue(web, { title: "Brand new" });
    const answers = await Promise.all(["web#1", "acme/web#2"].map((ref) => admin.call("refresh", { ref })));
    expect(answers.map(({ data }) => data)).toMatchObject([
      { ref: "acme/web#1", result: "changed" },
      { ref: "acme/web#2", result: "created", title: "Brand new" },
    ]);
    expect((await admin.call("notes", { ref: "web#1" })).data).toMatchObject([{ body: "Shipped" }]);
    expect((await admin.call("runs", { limit: 1 })).data).toMatchObject([{ trigger: "mcp" }]);
    expect((await admin.call("refresh", { ref: "web#99" })).error.code).toBe("NOT_FOUND");
    gitlab.requests.length = 0;
    expect((await admin.call("refresh", { ref: "acme/unmirrored#1" })).error.code).toBe("NOT_FOUND");
    expect(gitlab.requests).toEqual([]);
  });

  test("a limited token neither refreshes nor learns of what it cannot see", async () => {
    expect(limited.tools.map(({ name }) => name)).not.toContain("events");
    expect((await limited.call("events")).error.code).toBe("FORBIDDEN");
    expect((await limited.call("issues")).data.map(({ ref }) => ref).sort()).toEqual([
      "acme/api#1",
      "acme/api#2",
    ]);

    gitlab.requests.length = 0;
    const told = async (ref, word) =>
      JSON.stringify(await limited.call("refresh", { ref })).replaceAll(word, "_");
    expect(await told("acme/api#3", "issue 3")).toBe(await told("acme/api#9", "issue 9"));
    expect(await told("acme/web#1", "web")).toBe(await told("acme/wob#1", "wob"));
    expect(gitlab.requests).toEqual([]);

    world.comment(plain, { body: "Between us", internal: true });
    expect((await limited.call("refresh", { ref: "api#2" })).data.result).toBe("unchanged");
    world.comment(plain, { body: "For all" });
    expect((await limited.call("refresh", { ref: "api#2" })).data.result).toBe("changed");
  });
});

describe("over stdio", async () => {
  const writer = await createWriterOnly(world);
  const { home, gitlab } = writer;
  await writer.sync({ projects: ["acme/web"] });
  await seedDatabase(home);
  const env = { LABBOOK_DAEMON: "1", LABBOOK_READER_IDLE: "1min" };
  closing.push(writer.close, () => runCli(["stop"], { home }));

  test("it answers, outlives its reader, and refreshes", async () => {
    const started = { command: process.execPath, args: [MAIN, "mcp"], stderr: "ignore" };
    const { tools, call } = await connect(
      new StdioClientTransport({ ...started, env: cliEnv(home, { ...env, GITLAB_TOKEN: gitlab.token }) }),
    );
    expect(tools).toHaveLength(QUERIES.length + 1);
    expect((await call("search", { q: "dark" })).data).toMatchObject([{ ref: "acme/web#1" }]);
    expect((await runCli(["stop"], { home })).json.data.stopped).toBe(true);
    world.comment(dark, { body: "Once more" });
    expect((await call("refresh", { ref: "issue:1" })).data).toMatchObject({
      ref: "acme/web#1",
      result: "changed",
    });
  });

  test("it answers what came before the end of stdin, and says so where it has no GitLab token", async () => {
    const line = (id, name, given) =>
      `${JSON.stringify({ jsonrpc: "2.0", id, method: "tools/call", params: { name, arguments: given } })}\n`;
    const input = `${line(1, "refresh", { ref: "#1" })}not JSON\n${line(2, "projects", {})}`;
    const { code, stdout } = await runCli(["mcp"], { home, env, input });
    const answers = stdout
      .trim()
      .split("\n")
      .map((each) => JSON.parse(each).result.structuredContent);
    expect(code).toBe(0);
    expect(answers).toMatchObject([
      { error: { code: "SETTINGS", message: expect.stringContaining("no GitLab token") } },
      { data: [{ path: "acme/web" }] },
    ]);
  });
});
