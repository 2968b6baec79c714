import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { embedPending } from "../../queries/search/embed.ts";
import { piecesOf } from "../../queries/search/semantic/pieces.ts";
import { createWorld } from "../../sandbox/index.ts";
import { createMirror } from "../support/mirror.ts";
import { refuse, replyWith, serveEmbedder, vectorOf } from "./stub-embedder.ts";

const world = createWorld();
const project = world.addProject({ path: "acme/api" });
const issue = world.openIssue(project, { title: "Truck", description: "It stalls" });

const stub = await serveEmbedder();
const settings = { embedder: "endpoint", embedderUrl: stub.url, embedderModel: "stub", embedderKey: "sk-1" };
const mirror = await createMirror(world, { settings });
afterAll(() => Promise.all([mirror.close(), stub.close()]));
afterEach(() => {
  stub.answer = undefined;
});

async function sync(...comments) {
  for (const body of comments) world.comment(issue, { body });
  world.clock.advance(3_600_000);
  await mirror.sync({ projects: ["acme/api"] });
  await mirror.engine.catchUp();
}

function embed({ settings: more = {}, ...options } = {}) {
  stub.requests.length = 0;
  return embedPending({ db: mirror.db, settings: { ...mirror.settings, ...more }, ...options });
}

await sync("soup", "soup", " \n ");

const sent = () => stub.requests.flatMap(({ input }) => input).sort();

test("without an embedder nothing happens", async () => {
  expect(await embed({ settings: { embedder: undefined } })).toMatchObject({ model: null, problem: null });
});

test("each text is embedded once, and an empty one is not pending", async () => {
  expect(await embed()).toEqual({
    model: "stub",
    embedded: 2,
    failed: 0,
    pending: 0,
    warnings: [],
    problem: null,
  });
  expect(sent()).toEqual(["Truck\n\nIt stalls", "soup"]);
  expect(stub.requests[0]).toMatchObject({
    path: "/v1/embeddings",
    model: "stub",
    authorization: "Bearer sk-1",
  });
});

test("only what changed is embedded, and nothing after a rebuild", async () => {
  world.edit(issue, { description: "It runs" });
  await sync();
  await embed();
  expect(sent()).toEqual(["Truck\n\nIt runs"]);
  await mirror.engine.rebuild(["search"]);
  expect(await embed()).toMatchObject({ embedded: 0, pending: 0 });
  expect(sent()).toEqual([]);
  expect(await embed({ full: true })).toMatchObject({ embedded: 2 });
});

test("a refused text fails alone, and is tried again only when asked", async () => {
  await sync("rain", "poison", "snow");
  stub.answer = (texts) => (texts.includes("poison") ? refuse(400, "input is too long") : undefined);
  const report = await embed();
  expect(report).toMatchObject({ embedded: 2, failed: 1, pending: 0, problem: null });
  expect(report.warnings.join()).toMatch(/input is too long.*--retry-failed/);
  stub.answer = undefined;
  expect(await embed()).toMatchObject({ embedded: 0, failed: 1 });
  expect(await embed({ retryFailed: true })).toMatchObject({ embedded: 1, failed: 0 });
});

describe("what stops a run leaves its texts pending", () => {
  beforeAll(() => sync("one more"));

  test.each([
    ["too few vectors", () => replyWith([]), /sent 0 vectors for 1 text/],
    ["a missing model", () => refuse(404, "not found"), /does not serve the model stub.*ollama pull stub/],
    ["a wrong key", () => refuse(401, "sk-1 is wrong"), /refused the key \(401\)\. Check embedderKey\.$/],
    ["a server that takes nothing", () => refuse(500, "no memory"), /answered 500: no memory/],
    ["a redirect", () => refuse(307, "", { location: "/elsewhere" }), /redirect/],
    ["another kind of server", () => ({ body: "hello" }), /holds no embeddings/],
    [
      "another dimension",
      () => replyWith([[1, 0]]),
      /now gives 2 dimensions, and its vectors have 4.*--full/,
    ],
  ])("%s", async (_, answer, message) => {
    stub.answer = answer;
    const { problem, ...report } = await embed();
    expect(`${problem.message} ${problem.suggestion}`).toMatch(message);
    expect(report).toMatchObject({ embedded: 0, failed: 0, pending: 1 });
  });

  test("for the next run", async () => {
    expect(await embed()).toMatchObject({ embedded: 1, pending: 0 });
  });
});

test("a dead embedder costs no vectors, even with full", async () => {
  const dead = await serveEmbedder();
  dead.close();
  const { problem } = await embed({ full: true, settings: { embedderUrl: dead.url } });
  expect(problem.message).toMatch(/cannot be reached \(.*ECONNREFUSED/);
  expect(await embed()).toMatchObject({ embedded: 0, pending: 0 });
});

test("a rate limit is waited out", async () => {
  await sync("fog");
  stub.answer = () =>
    stub.requests.length === 1 ? refuse(429, "slow down", { "retry-after": "0" }) : undefined;
  expect(await embed()).toMatchObject({ embedded: 1, problem: null });
});

test("a change of model is announced, and Ollama's preset has its own", async () => {
  stub.answer = (texts) => replyWith(texts.map((text) => [...vectorOf(text), 0]));
  const embedderUrl = new URL(stub.url).origin;
  const report = await embed({ settings: { embedder: "ollama", embedderModel: undefined, embedderUrl } });
  expect(report).toMatchObject({ model: "nomic-embed-text", problem: null });
  expect(report.warnings.join()).toMatch(/changed from stub to nomic-embed-text/);
  expect(stub.requests[0].path).toBe("/v1/embeddings");
  expect(sent()).toContain("search_document: soup");
  expect(await embed()).toMatchObject({ model: "stub", embedded: 0 });
});

test.each([
  [
    { embedder: "local", embedderModel: undefined },
    /local embedder is not installed.*npm install.*@huggingface\/transformers/,
  ],
  [{ embedderModel: undefined }, /embedderModel is not set/],
  [{ embedderUrl: "localhost:11434" }, /not an http or https URL/],
])("the settings %j get their advice", async (more, message) => {
  const { problem } = await embed({ settings: more });
  expect(problem.code).toBe("SETTINGS");
  expect(`${problem.message} ${problem.suggestion}`).toMatch(message);
});

test("a long text is cut at paragraphs, with some overlap", () => {
  const paragraphs = ["a", "b", "c"].map((letter) => `${`${letter}word `.repeat(100)}${letter}end.`);
  const pieces = piecesOf(paragraphs.join("\n\n"));
  expect(pieces.map((piece) => piece.slice(-5))).toEqual(["aend.", "bend.", "cend."]);
  expect(pieces[1]).toMatch(/^(aword )+aend\.\n\nbword/);
  expect(piecesOf("x".repeat(2000)).map(({ length }) => length)).toEqual([1000, 1000, 300]);
});
