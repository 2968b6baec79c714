import { readFileSync } from "node:fs";
import { buildSchema, parse, validate } from "graphql";
import { expect, test } from "vitest";
import { OPTIONAL_KINDS } from "../../base/setting-list.ts";
import * as bulkQueries from "../../gitlab/bulk-queries.ts";
import { createWorld, generate } from "../../sandbox/index.ts";
import { requireSchemas, SCHEMAS } from "../sandbox/setup.ts";
import { API, allEvents, altered, HOUR, mirrorOf, reply, worldWith } from "./setup.ts";

const leaves = (value) => (typeof value === "string" ? [value] : Object.values(value).flatMap(leaves));
const QUERIES = leaves({ ...bulkQueries });

const restThreads = ({ sent }) => sent.filter(({ path }) => path.endsWith("/discussions"));

async function sentQueries(log, operation = "") {
  const requests = (await allEvents(log)).flatMap(({ data }) => (data.request?.graphql ? [data] : []));
  return requests
    .filter(({ request }) => request.graphql.query.startsWith(`query ${operation}`))
    .map(({ request, subject, error }) => ({
      text: request.graphql.query,
      size: subject.iids.length,
      error,
    }));
}

test("every query is valid against GitLab's schema", (context) => {
  requireSchemas(context);
  const schema = buildSchema(readFileSync(`${SCHEMAS}/schema.graphql`, "utf8"), { assumeValid: true });
  for (const query of QUERIES) expect(validate(schema, parse(query)).map(String)).toEqual([]);
});

test("a server without work-item status gets the simpler query, and nothing but those queries is sent", async () => {
  const mirror = await mirrorOf(worldWith().world, { sandbox: { edition: "ce" } });
  const report = await mirror.sync(API);
  expect(report).toMatchObject({ status: "succeeded", warnings: [] });
  expect(restThreads(report)).toEqual([]);
  expect(new Set((await sentQueries(mirror.log)).map(({ text }) => text))).toEqual(new Set(QUERIES));
  await mirror.expectTruth({ graphql: false });
  expect((await mirror.sync()).sent.filter(({ operation }) => operation)).toEqual([]);
});

const tooComplex = ({ body }) =>
  body && JSON.parse(body).variables.first > 7
    ? reply(200, {
        errors: [{ message: "Query has complexity of 300, which exceeds max complexity of 250" }],
      })
    : undefined;

test.each([
  ["a timeout", { graphqlTimeoutAbove: 7 }],
  ["a complexity error", { intercept: tooComplex }],
])("%s halves the batch", async (_, sandbox) => {
  const mirror = await mirrorOf(worldWith({ issues: 30 }).world, { sandbox });
  expect(restThreads(await mirror.sync(API))).toEqual([]);
  const sizes = (await sentQueries(mirror.log, "IssueThreads")).map(({ size }) => size);
  expect(sizes.slice(0, 3)).toEqual([25, 13, 7]);
  await mirror.expectTruth();
});

test("GraphQL that never answers is given up after three timeouts", async () => {
  const mirror = await mirrorOf(worldWith({ issues: 30, mrs: 0 }).world, {
    settings: { skip: [...OPTIONAL_KINDS] },
  });
  mirror.intercept = ({ operation }) => (operation ? new Promise(() => {}) : undefined);
  await mirror.sync(API, { settings: { requestTimeout: 1000 } });
  expect((await sentQueries(mirror.log)).map(({ size }) => size)).toEqual([25, 13, 7]);
});

test("partial data removes nothing", async () => {
  const mirror = await mirrorOf(worldWith().world);
  await mirror.sync(API);
  const cut = (json) => {
    for (const node of json.data.project.items.nodes) if (node.discussions) node.discussions.nodes = [];
    json.errors = [{ message: "Timeout on Discussion.notes" }];
  };
  mirror.intercept = ({ operation, path }, answer) =>
    operation ? altered(answer, cut) : path.endsWith("/discussions") ? reply(500, {}) : undefined;
  expect(await mirror.sync({ full: true })).toMatchObject({ status: "partial", changed: 0 });
  await mirror.expectTruth();
});

test("only an item with more threads, or notes, than one query holds is read over REST", async () => {
  const { world, issues } = worldWith({ issues: 3 });
  const first = world.comment(issues[1], { body: "A long thread", thread: true });
  for (let at = 0; at < 101; at++) {
    world.comment(issues[0], { body: `Comment ${at}` });
    world.reply(first, { body: `Reply ${at}` });
  }
  const mirror = await mirrorOf(world);
  const iids = restThreads(await mirror.sync(API)).map(({ path }) => path.split("/").at(-2));
  expect(new Set(iids)).toEqual(new Set(["1", "2"]));
  await mirror.expectTruth();
});

test.each([
  [403, { message: "403 Forbidden" }],
  [500, { errors: [{ message: "Internal server error" }] }],
  [200, "<html>Sign in</html>"],
  [200, { data: { project: null } }],
])(
  "GraphQL that answers %i %j is left for REST, and its statuses are fetched once it is back",
  async (status, body) => {
    const { world, issues } = worldWith();
    const mirror = await mirrorOf(world);
    await mirror.sync(API);
    world.setStatus(issues[0], "In progress");
    world.clock.advance(HOUR);
    mirror.intercept = ({ operation }) => (operation ? reply(status, body) : undefined);
    expect(await mirror.sync()).toMatchObject({ status: "succeeded", warnings: [] });
    await mirror.expectTruth({ graphql: false });

    mirror.intercept = undefined;
    // After a refusal, GraphQL is tried again only when there is something else to ask it.
    if (status === 403) world.comment(issues[1], { body: "More" });
    await mirror.sync();
    await mirror.expectTruth();
  },
);

const TABLES = [
  "items",
  "notes",
  "discussions",
  "resource_events",
  "files",
  "approvals",
  "reference_evidence",
];

test("both ways give the same rows, apart from fractions of a second and the time of an approval", async () => {
  const world = createWorld();
  generate(world, { issues: 25, mergeRequests: 15, notes: 250 });
  const sandbox = { externalUrl: "https://gitlab.example" };
  async function rowsBy(graphql) {
    const mirror = await mirrorOf(world, { settings: { graphql }, sandbox });
    const { sent } = await mirror.sync({ groups: ["acme"] });
    expect(sent.some(({ operation }) => operation)).toBe(graphql);
    const all = {};
    for (const table of TABLES) {
      const rows = await mirror.rows(
        `select (to_jsonb(t) - 'position' - 'approved_at')::text as row from ${table} t`,
      );
      all[table] = rows.map(({ row }) => row.replace(/(T\d\d:\d\d:\d\d)\.\d+/g, "$1")).sort();
      expect(all[table].length).toBeGreaterThan(0);
    }
    await mirror.closeReader();
    return all;
  }
  expect(await rowsBy(true)).toEqual(await rowsBy(false));
});
