import { createHmac } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { createDemoMirror } from "../support/demo-mirror.ts";
import { apiOf, urlFor } from "./setup.ts";

let mirror;
let api;
const hints = [];

beforeAll(async () => {
  mirror = await createDemoMirror({
    settings: { webhookSecret: "whsec_c2VjcmV0", allowedHosts: ["mirror.example"] },
  });
  api = apiOf(mirror, { onHint: (hint) => hints.push(hint) });
  await mirror.engine.catchUp();
});
afterAll(() => mirror.close());

test("every query's answer fits its schema in the OpenAPI document", async () => {
  const { body: document } = await api.call("/openapi.json");
  expect(document.openapi).toBe("3.1.0");
  const ajv = addFormats(new Ajv2020({ strict: false, allErrors: true }));
  const { editedIssue, path: file, search } = mirror.demo.examples;
  const routes = Object.entries(document.paths).filter(([path]) => /^\/v1\/(?!changes\/stream)/.test(path));
  expect(routes.length).toBeGreaterThan(25);
  for (const [path, { get }] of routes) {
    const needed = get.parameters.filter(
      (each) => each.required || each.name === "q" || (path === "/v1/who" && each.name === "path"),
    );
    const values = { project: "acme/platform/dispatch", ref: editedIssue, q: search, path: file };
    const { status, body } = await api.call(urlFor(path, { parameters: needed }, values));
    expect({ path, status, error: body.error }).toEqual({ path, status: 200 });
    const fits = ajv.compile({
      ...get.responses[200].content["application/json"].schema,
      components: document.components,
    });
    expect({ path, errors: fits(body) ? [] : fits.errors.slice(0, 3) }).toEqual({ path, errors: [] });
  }
});

test.each([
  ["/v1/issues?stat=opened", 400, "USAGE", /Did you mean state/],
  ["/v1/issues?limit=1001", 400, "USAGE", /1000/],
  ["/v1/issues?state=opened&state=closed", 400, "USAGE", /once/],
  ["/v1/issues?cursor=nonsense", 400, "USAGE", /next_cursor/],
  ["/v1/issues?__proto__=1", 400, "USAGE", /takes/],
  ["/v1/issues?=1", 400, "USAGE", /./],
  ["/v1/projects/dispatch/issues/x", 400, "USAGE", /number/],
  ["/v1/projects/dispatch/issues/1?ref=2", 400, "USAGE", /Leave/],
  ["/v1/projects/dispatch/issues/999", 404, "NOT_FOUND", /./],
  ["/v1/projects/platform/issues/1", 409, "AMBIGUOUS", /./],
  ["/v1/isues", 404, "NOT_FOUND", /Did you mean \/v1\/issues/],
  [`/v1/issues?filter=${"x".repeat(9000)}`, 414, "TOO_LARGE", /shorter/],
])("case %# is refused with its cause and its fix", async (path, status, code, suggestion) => {
  expect(await api.call(path)).toMatchObject({
    status,
    body: { ok: false, error: { code, suggestion: expect.stringMatching(suggestion) } },
  });
});

test("a project may be an id or an encoded path, and only GET is served", async () => {
  const { body } = await api.call("/v1/projects/acme%2Fplatform%2Fdispatch/issues/1");
  expect((await api.call(`/v1/projects/${body.data.project_id}/issues/1`)).body.data).toEqual(body.data);
  const refused = await api.call("/v1/issues", { method: "DELETE" });
  expect([refused.status, refused.headers.get("allow")]).toEqual([405, "GET"]);
});

test.each([
  [{ host: "localhost:7373" }, 200],
  [{ host: "[::1]:7373" }, 200],
  [{ host: "mirror.example" }, 200],
  [{ host: "rebound.example:7373" }, 403],
  [{ host: "127.0.0.1.rebound.example" }, 403],
  [{ origin: "http://127.0.0.1:7373" }, 200],
  [{ origin: "https://mirror.example" }, 200],
  [{ origin: "http://127.0.0.1:9999" }, 403],
  [{ origin: "https://elsewhere.example" }, 403],
  [{ origin: "null" }, 403],
])("the headers %j give %i", async (headers, status) => {
  expect((await api.call("/v1/projects", { headers })).status).toBe(status);
});

test("the probes and the metrics tell of lag, freshness, requests and dead letters", async () => {
  expect((await api.call("/healthz")).body).toEqual({ ok: true });
  expect((await api.call("/readyz")).body.data.lag).toBe(0);
  const { text } = await api.call("/metrics");
  expect(text).toContain(`labbook_gitlab_requests_total ${mirror.gitlab.requests.length}\n`);
  expect(text).toContain('labbook_projection_lag_events{projections="records"} 0\n');
  expect(text).toContain("labbook_dead_letters 0\n");
  expect(text).toMatch(/labbook_freshness_seconds\{project="acme\/tracking",kind="issues"\} \d/);
  expect(text).toMatch(/labbook_http_request_duration_seconds_count\{route="\/healthz",status="200"\} 1/);
});

/** Reads so many events from the stream of changes. */
async function streamed(query, count, headers = {}, meanwhile = async () => {}, { app } = api) {
  const response = await app.request(`http://127.0.0.1/v1/changes/stream${query}`, { headers });
  expect(response.headers.get("content-type")).toBe("text/event-stream");
  await meanwhile();
  let text = "";
  const events = () =>
    [...text.matchAll(/^data: (.*)\nid: (.*)\n\n/gm)].map(([, data, id]) => ({ id, ...JSON.parse(data) }));
  for await (const chunk of response.body.pipeThrough(new TextDecoderStream())) {
    text += chunk;
    if (events().length >= count) break;
  }
  return events().slice(0, count);
}

test("the stream of changes resumes inside a position, and with no start gives only what is new", async () => {
  const first = await streamed("?after=0", 6);
  expect(first[2].position).toBe(first[3].position);
  expect(await streamed("?after=0", 3, { "last-event-id": first[2].id })).toEqual(first.slice(3));

  const { world } = mirror.demo;
  const [fresh] = await streamed("", 1, {}, async () => {
    world.openIssue([...world.projects.values()][0], { title: "Streamed" });
    await mirror.sync();
  });
  expect(fresh).toMatchObject({ change: "created", run: 5 });
  expect((await api.call("/v1/changes/stream?limit=1")).status).toBe(400);
  expect((await api.call("/v1/changes/stream", { headers: { "last-event-id": "x" } })).status).toBe(400);
});

test("the stream skips no change while one projection is ahead of the other", async () => {
  const rowsAt = (...positions) => positions.map((position) => ({ position, ordinal: 0 }));
  const behind = { data: rowsAt(1, 3), meta: { position: 1 } };
  // The first answer only checks the filters.
  const answers = [behind, behind];
  const engine = {
    authorize: async () => ({ kind: "open" }),
    ask: async (question) =>
      answers.shift() ?? {
        data: rowsAt(1, 2, 3, 4).filter(({ position }) => position > question.input.after),
        meta: { position: 4 },
      },
  };
  const events = await streamed("?after=0", 3, {}, undefined, apiOf({ engine, settings: mirror.settings }));
  expect(events.map(({ position }) => position)).toEqual([1, 2, 3]);
});

describe("the webhook", () => {
  const note = JSON.stringify({
    object_kind: "note",
    project: { id: 5 },
    object_attributes: { id: 9 },
    issue: { iid: 2 },
  });
  const post = (body, headers = {}) =>
    api.call("/webhooks/gitlab", {
      method: "POST",
      body,
      headers: { "x-gitlab-token": "whsec_c2VjcmV0", ...headers },
    });

  test("checks the secret, gives a hint, and drops a repeat", async () => {
    expect((await post(note, { "x-gitlab-token": "wrong" })).status).toBe(401);
    expect((await post("{")).status).toBe(400);
    expect(await post(note, { "idempotency-key": "a", host: "tunnel.example" })).toMatchObject({
      status: 202,
      body: { data: { result: "queued" } },
    });
    expect((await post(note, { "idempotency-key": "a" })).body.data.result).toBe("repeat");
    expect((await post("[]")).body.data.result).toBe("ignored");
    expect(hints.splice(0)).toEqual([{ projectId: 5, item: { type: "issue", iid: 2 } }]);
    expect((await post("x".repeat(11 << 20))).status).toBe(413);
  });

  test("takes a signature in place of the secret", async () => {
    const signature = createHmac("sha256", "secret").update(`b.1700000000.${note}`).digest("base64");
    const headers = {
      "x-gitlab-token": "",
      "webhook-id": "b",
      "webhook-timestamp": "1700000000",
      "webhook-signature": `v1,${signature}`,
    };
    expect((await post(`${note} `, headers)).status).toBe(401);
    expect((await post(note, headers)).status).toBe(202);
    expect(hints.splice(0)).toHaveLength(1);
  });

  test("finds the item in each of GitLab's real bodies", async ({ skip }) => {
    const folder = new URL("../../../shared/gitlab/webhooks/", import.meta.url);
    skip(!existsSync(folder), "the real webhook bodies are not in ../shared");
    for (const name of readdirSync(folder)) {
      const text = readFileSync(new URL(name, folder), "utf8");
      expect((await post(text)).status).toBe(202);
      const { object_kind, object_attributes, issue, work_item, merge_request } = JSON.parse(text);
      const isOwn = ["issue", "work_item", "merge_request"].includes(object_kind);
      const iid = (isOwn ? object_attributes : (issue ?? work_item ?? merge_request))?.iid;
      const [hint] = hints.splice(0);
      expect({ name, iid: hint?.item?.iid }).toEqual({ name, iid });
      if (iid)
        expect(hint.item.type).toBe(
          /issue|award\.note|revoke\.note/.test(name) && !merge_request ? "issue" : "merge_request",
        );
    }
  });
});
