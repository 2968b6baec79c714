import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { matchesPattern } from "../../queries/access/restrict.ts";
import { catalog } from "../../queries/catalog.ts";
import { createWorld } from "../../sandbox/index.ts";
import { createMirror } from "../support/mirror.ts";
import { crawl } from "../web/setup.ts";
import { apiOf, urlFor } from "./setup.ts";

const world = createWorld();
let spoilable;
let mirror;
let api;
let document;
const tokens = {};

/** System notes in words that the sandbox does not write, and whether the limited token may see each. */
const WORDINGS = {
  "added #2 as child task": false,
  "cloned to vault/vaultkeys#1": false,
  "mentioned in epic hush&1": false,
  "closed via commit vault/vaultkeys@0123abc": false,
  "created merge request !1 to address this issue": true,
  "created merge request app!1 to address this issue": true,
  "mentioned in commit 0123abc": true,
  'changed milestone to %"Sprint #9"': true,
  "added 1 commit\n\n<ul><li>0123abc - Don&#39;t retry #99</li></ul>": true,
};

// Everything that only an admin may see says "hush", and everything of the other group says "vault".
beforeAll(async () => {
  const [open, vault] = ["acme/app", "vault/vaultkeys"].map((path) => world.addProject({ path }));
  const [ana, keeper] = ["ana", "vaultkeeper"].map((username) => world.addUser({ username }));
  const issue = world.openIssue(open, {
    title: "Login hush title",
    description: "hush earlier text",
    by: ana,
  });
  const secret = world.openIssue(open, {
    title: "Login hush flaw",
    description: "See #1",
    by: ana,
    assignees: [world.viewer],
  });
  world.setConfidential(secret, true);
  const doomed = world.openIssue(open, { title: "Login hush deleted", by: ana });
  world.comment(secret, { body: "Login hush detail", by: ana });
  world.comment(issue, { body: "Login is slow too", by: ana });
  world.comment(issue, { body: "Login hush internal @viewer", internal: true, by: ana });
  const regretted = world.comment(issue, { body: "Login hush regret", by: ana });
  world.link(issue, secret, { type: "blocks" });
  const mr = world.openMergeRequest(open, {
    title: "Repair login",
    description: "Closes #1",
    files: ["src/login.ts"],
    by: ana,
  });
  world.commentOnDiff(mr, { body: "Login looks right", path: "src/login.ts", line: 3, by: ana });
  const other = world.openIssue(vault, { title: "Login vault", description: "See acme/app#1", by: keeper });
  world.addLabels(other, ["vaultlabel"]);
  world.setMilestone(other, world.addMilestone(vault, { title: "vaultstone" }));
  world.link(issue, other, { type: "relates_to" });
  world.unlink(issue, other);
  for (const body of Object.keys(WORDINGS))
    Object.assign(world.comment(issue, { body: "", by: ana }), { body, action: "other" });
  const files = ["src/login.ts", "src/vault.ts"];
  world.merge(
    world.openMergeRequest(vault, {
      title: "Login vault fix",
      description: "Closes acme/app#1",
      files,
      by: keeper,
    }),
  );
  world.merge(mr);
  spoilable = { issue, other };
  world.clock.advance(3_600_000);

  async function intercept(_request, answer) {
    const reply = await answer();
    return { ...reply, body: reply.body.replaceAll('"body":"unreadable"', '"body":7') };
  }
  mirror = await createMirror(world, { sandbox: { intercept } });
  await mirror.sync({ groups: ["acme", "vault"] });
  world.edit(issue, { title: "Login fails", description: "Login fails with SSO" });
  world.deleteNote(regretted);
  world.deleteItem(doomed);
  world.clock.advance(3_600_000);
  await mirror.sync({ full: true });
  await mirror.engine.createSnapshot({ name: "before", at: "run:1" });
  await mirror.engine.finishSnapshot("before");

  api = apiOf(mirror);
  document = (await api.call("/openapi.json")).body;
  const requests = {
    admin: { admin: true },
    reader: {},
    limited: { projects: ["acme/*"] },
    lead: { admin: true, projects: ["acme"] },
  };
  for (const [name, request] of Object.entries(requests)) {
    tokens[name] = (await mirror.engine.createToken({ name, ...request })).token;
  }
});
afterAll(() => mirror.close());

const SAMPLES = [
  {
    project: undefined,
    q: "login",
    ref: "acme/app#1",
    path: "src/login.ts",
    depth: 3,
    include_system: true,
    total: true,
  },
  {
    project: "acme/app",
    q: "login",
    ref: "acme/app#1",
    path: "src/",
    iid: 1,
    include_gone: true,
    user: "ana",
  },
  { project: "app", q: "flaw", ref: "issue:2", path: "login.ts", iid: 2, include_gone: true, prefix: "src/" },
  {
    project: "app",
    q: "deleted regret earlier",
    ref: "issue:3",
    path: "ault.ts",
    iid: 3,
    include_gone: true,
    author: "vaultkeepe",
  },
  { project: "keys", q: "fix", ref: "issue:1", path: "src", iid: 1 },
  { q: "login", ref: "mr:1", path: "src/login.ts", project: "a", label: "aultlabel", milestone: "aultstone" },
  { project: "acme/app", q: "login", ref: "acme/app#1", path: "src/login.ts", iid: 1, at: "run:1" },
  { project: "acme/app", q: "login", ref: "acme/app#1", path: "src/login.ts", iid: 1, snapshot: "before" },
];

/** Every answer that a token gets from every documented route, under each set of parameters. */
async function everythingFor(token) {
  const replies = new Map();
  for (const [path, { get }] of Object.entries(document.paths)) {
    if (!get || path.endsWith("/stream")) continue;
    // These take a text or an item, not both.
    const samples = /timeline|related/.test(path)
      ? SAMPLES.flatMap(({ q, ref, ...rest }) => [
          { ...rest, q },
          { ...rest, ref },
        ])
      : SAMPLES;
    for (const url of new Set(samples.map((values) => urlFor(path, get, values)))) {
      replies.set(url, await api.call(url, { token }));
    }
  }
  return replies;
}

const leaks = (replies, pattern) =>
  [...replies].flatMap(([url, { status, text }]) => {
    // An error may repeat what was typed.
    const said = text.replaceAll("vaultkeepe.", "").replaceAll("vaultkeepe\\", "");
    const found = pattern.exec(said);
    return status >= 500 && !/embed/.test(text)
      ? [`${url}: ${text}`]
      : found
        ? [`${url}: ${said.slice(Math.max(0, found.index - 80), found.index + 40)}`]
        : [];
  });

test("an admin sees it all, so the samples do reach what the others must not see", async () => {
  const replies = await everythingFor(tokens.admin);
  const all = [...replies.values()].map(({ text }) => text).join();
  for (const words of [
    "hush flaw",
    "hush internal",
    "hush regret",
    "hush earlier",
    "hush deleted",
    "hush title",
    "vault.ts",
    "vaultlabel",
    "vaultkeeper",
  ]) {
    expect(all).toContain(words);
  }
  expect(leaks(replies, /$^/)).toEqual([]);
});

test.each([
  ["reader", /hush|app#2|as blocking #2/],
  ["limited", /hush|vault|app#2|as blocking #2/],
  ["lead", /vault/],
])("no route gives the %s token what it may not see", async (name, pattern) => {
  expect(leaks(await everythingFor(tokens[name]), pattern)).toEqual([]);
});

test("nor does an MCP tool or a page of the console", async () => {
  const token = tokens.limited;
  const replies = await crawl(api.call, { token });
  const headers = { "content-type": "application/json", accept: "application/json, text/event-stream" };
  for (const { name, parameters } of catalog()) {
    const values = { ...SAMPLES[0], ref: name === "merge_request" ? "acme/app!1" : "acme/app#1" };
    const given = Object.fromEntries(parameters.map(({ name }) => [name, values[name]]));
    if (given.ref) delete given.q;
    const body = JSON.stringify({
      jsonrpc: "2.0",
      id: 1,
      method: "tools/call",
      params: { name, arguments: given },
    });
    replies.set(name, await api.call("/mcp", { token, method: "POST", headers, body }));
  }
  for (const name of ["issue", "/issues/acme/app/1"])
    expect(replies.get(name).text).toContain("Login is slow too");
  expect(leaks(replies, /hush|vault|app#2|as blocking/)).toEqual([]);
});

test("a system note is shown if all that it names is, whatever its words", async () => {
  const bodiesFor = async (token) =>
    (await api.call("/v1/notes?include_system=true&limit=100", { token })).body.data.map(({ body }) => body);
  const shown = await bodiesFor(tokens.limited);
  expect(Object.fromEntries(Object.keys(WORDINGS).map((body) => [body, shown.includes(body)]))).toEqual(
    WORDINGS,
  );
  expect(shown).toEqual(expect.arrayContaining(["changed the title", "mentioned in merge request !1"]));
  expect(await bodiesFor(tokens.reader)).toContain("removed the relation with vault/vaultkeys#1");
});

test("counts, totals and references are those of what is visible", async () => {
  const get = async (path, token = tokens.limited) => (await api.call(path, { token })).body;
  expect((await get("/v1/counts")).data).toMatchObject({
    issues: { total: 1 },
    merge_requests: { total: 1 },
    notes: { user: 2 },
  });
  expect((await get("/v1/issues?total=true&include_gone=true")).meta.total).toBe(1);
  expect((await get("/v1/issues?total=true", tokens.reader)).meta.total).toBe(2);
  expect((await get("/v1/issues?total=true", tokens.lead)).meta.total).toBe(2);
  expect((await get("/v1/references")).data).toMatchObject([
    { source: "acme/app!1", target: "acme/app#1", type: "closes" },
  ]);
  const [hidden, absent] = [await get("/v1/projects/app/issues/2"), await get("/v1/projects/app/issues/7")];
  expect(JSON.stringify(hidden).replace("2", "7")).toBe(JSON.stringify(absent));
  for (const ref of ["acme/app%232", "vault/vaultkeys%231"])
    expect((await get(`/v1/references?ref=${ref}`)).error.code).toBe("NOT_FOUND");
  for (const path of ["/v1/todos", "/v1/events", "/v1/events/1", "/v1/issues?snapshot=before"]) {
    expect((await get(path, tokens.reader)).error.code).toBe("FORBIDDEN");
  }
});

test("a limited token is warned of unreadable payloads in its own projects, and of no others", async () => {
  const healthOf = async () =>
    (await api.call("/v1/status", { token: tokens.limited })).body.data.dead_letters;
  for (const [issue, expected] of [
    [spoilable.other, 0],
    [spoilable.issue, 1],
  ]) {
    world.comment(issue, { body: "unreadable" });
    world.clock.advance(3_600_000);
    await mirror.sync();
    expect(await healthOf()).toBe(expected);
  }
  expect((await api.call("/v1/notes", { token: tokens.limited })).body.meta.warnings.join()).toContain(
    "could not be read",
  );
});

test("once a token exists, every route but /healthz and the webhook needs one", async () => {
  const paths = [...Object.keys(document.paths), "/openapi.json", "/", "/nowhere"];
  for (const path of paths.filter((each) => !["/healthz", "/webhooks/gitlab"].includes(each))) {
    const url = path.replace(/\{\w+\}/g, "1");
    expect([url, (await api.call(url)).status, (await api.call(url, { token: "lbk_guess" })).status]).toEqual(
      [url, 401, 401],
    );
  }
  expect((await api.call("/healthz")).status).toBe(200);
});

test("tokens are stored hashed, and revoking the last one leaves the server shut", async () => {
  const stored = mirror.db.shared
    ? JSON.stringify(await mirror.rows("select * from labbook_state.lists"))
    : readFileSync(join(mirror.settings.home.state, "tokens.json"), "utf8");
  expect(stored).toContain("limited");
  expect(stored).not.toContain(tokens.limited);
  await expect(mirror.engine.createToken({ name: "admin" })).rejects.toMatchObject({ code: "USAGE" });
  for (const name of Object.keys(tokens)) await mirror.engine.revokeToken(name);
  expect((await api.call("/v1/projects", { token: tokens.admin })).status).toBe(401);
  expect((await api.call("/v1/projects")).status).toBe(401);
  await expect(mirror.engine.revokeToken("admin")).rejects.toMatchObject({ code: "NOT_FOUND" });
});

test.each([
  ["acme", "acme/platform/api", true],
  ["acme", "acme-labs/api", false],
  ["acme/api", "acme/api-v2", false],
  ["ACME/*", "acme/platform/api", true],
  ["*/api", "acme/api", true],
  ["*/api", "acme/api-v2", false],
  ["acme/api-*", "acme/api", false],
])("the pattern %s and the project %s match: %s", (pattern, path, expected) => {
  expect(matchesPattern(path, pattern)).toBe(expected);
});
