import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { createWorld } from "../../sandbox/index.ts";
import { createMirror } from "../support/mirror.ts";

const TEXTS = {
  pool: "The connection pool is exhausted",
  apart: "A pool for each connection",
  replica: "Connection pool of the replica",
  retried: "Uploads were retried twice",
  cpp: "Compiles as C++ only",
  c: "Written in C with macros",
  sharp: "Bindings for C#",
  option: "Pass -DWITH_SSL=ON to cmake",
  ssl: "Renew the SSL certificate",
  snake: "Rename max_queue_depth soon",
  camel: "Calling parseOrderHeader throws",
  order: "The header of an order",
  path: "Broken import in src/auth/login.ts today",
  login: "Login needs auth",
  accents: "Café résumé in der Straße",
  chinese: "数据库连接失败了",
  japanese: "ログイン画面でエラーが発生",
  version: "Upgrade to 2.13.2 now",
  configuration: "Reload the configuration",
  brand: "Our GitLab runner stalls",
  hamlet: "To be or not to be",
  long: `${"Filler sentence without news. ".repeat(30_000)} zeppelin landed`,
};

const world = createWorld();
const names = new Map();
let mirror: Awaited<ReturnType<typeof createMirror>>;

beforeAll(async () => {
  const project = world.addProject({ path: "acme/texts" });
  for (const [name, description] of Object.entries(TEXTS))
    names.set(world.openIssue(project, { title: "Report", description }).iid, name);
  const ranks = world.addProject({ path: "acme/ranks" });
  for (const [title, description] of [
    ["One", "kiwi"],
    ["Kiwi", "lemon"],
    ["Three", "lemon"],
    ["Four", "lemon"],
  ])
    world.openIssue(ranks, { title, description });
  mirror = await createMirror(world);
  await mirror.sync({ projects: ["acme/texts", "acme/ranks"] });
});
afterAll(() => mirror.close());

const ask = (q, project = "texts") => mirror.ask("search", { q, project });
const found = async (q) => (await ask(q)).data.map(({ iid }) => names.get(iid));

test.each([
  ["retry upload", ["retried"]],
  ['"connection pool"', ["pool", "replica"]],
  ["“connection pools”", ["pool", "replica"]],
  ['"pool connection"', []],
  ['"report the connection"', []],
  ['"connection pool" replica', ["pool", "replica"]],
  ['"to be or not"', ["hamlet"]],
  ["exhau*", ["pool"]],
  ["z*", ["long"]],
  ["configurat*", ["configuration"]],
  ["retry*", ["retried"]],
  ["parseOrd*", ["camel"]],
  ["src/auth/log*", ["path"]],
  ["pool -replica", ["apart", "pool"]],
  ['pool -"connection pool"', ["apart"]],
  ["pool -repl*", ["apart", "pool"]],
  ["pool AND replica", ["replica"]],
  ["pool and replica", ["apart", "pool", "replica"]],
  ["replica OR macros", ["c", "replica"]],
  ["pool NOT replica", ["apart", "pool"]],
  ["pool AND NOT replica", ["apart", "pool"]],
  ["pool AND replica OR macros", ["c", "replica"]],
  ["pool AND (replica OR exhausted)", ["pool", "replica"]],
  ["pool NOT (replica OR exhausted)", ["apart"]],
  ["pool -(replica OR exhausted)", ["apart"]],
  ["C++", ["cpp"]],
  ["c#", ["sharp"]],
  ["-DWITH_SSL", ["option"]],
  ["cmake -DWITH_SSL", ["option"]],
  ["max_queue_depth", ["snake"]],
  ["maxQueueDepth", ["snake"]],
  ["queue", ["snake"]],
  ["parseOrderHeader", ["camel"]],
  ["parseorderheader", ["camel"]],
  ['"order header"', ["camel"]],
  ['"our gitlab runner"', ["brand"]],
  ["src/auth/login.ts", ["path"]],
  ["login.ts", ["path"]],
  ["cafe AND resume AND strasse", ["accents"]],
  ["CAFE\u0301", ["accents"]],
  ["连接", ["chinese"]],
  ["库", ["chinese"]],
  ['"连接数据"', []],
  ["エラー", ["japanese"]],
  ["ｴﾗｰ", ["japanese"]],
  ["2.13.2", ["version"]],
  ["2.13", ["version"]],
  ["2.2", []],
  ['"zeppelin landed"', ["long"]],
])("%s finds %j", async (q, expected) => {
  expect((await found(q)).sort()).toEqual(expected);
});

describe("ranking", () => {
  test("a long query need not match every word, and the text with most of them leads", async () => {
    const hits = await found("why is the connection pool on our replica so slow");
    expect(hits[0]).toBe("replica");
    expect(hits).toEqual(expect.arrayContaining(["pool", "apart"]));
    expect(hits).not.toContain("ssl");
  });

  test("scores are BM25's, with a title counting double", async () => {
    // Two of four texts have the word, and all have the same length.
    const rarity = Math.log(1 + (4 - 2 + 0.5) / (2 + 0.5));
    const { data } = await ask("kiwi", "ranks");
    expect(data.map(({ title }) => title)).toEqual(["Kiwi", "One"]);
    expect(data[0].score).toBeCloseTo((rarity * 2 * 2.2) / (2 + 1.2), 3);
    expect(data[1].score).toBeCloseTo(rarity, 3);
  });

  test("a rare word counts for more than a common one", async () => {
    const { data } = await ask("kiwi lemon", "ranks");
    expect(data.map(({ title }) => title).slice(0, 2)).toEqual(["Kiwi", "One"]);
  });
});

test("the snippet is the part that matched", async () => {
  const [hit] = (await ask("zeppelins")).data;
  expect(hit.snippet).toMatch(/^….* zeppelin landed$/);
  expect(hit.snippet.length).toBeLessThanOrEqual(202);
  expect(hit.matched).toEqual(["zeppelin"]);
});

test("a search with nothing to look for says so", async () => {
  expect((await ask("-pool")).meta.warnings.join()).toMatch(/only leaves words out/);
  expect((await ask("?!")).meta.warnings.join()).toMatch(/no letters or digits/);
});

test("no input is a syntax error", async () => {
  const bit = fc.constantFrom(
    ..."AND OR NOT ( ) \" - * \\ ' % _ : pool 连 😀 ﷺ \u0301 a-b".split(" "),
    " ",
    " ",
  );
  const odd = fc.sample(
    fc.array(bit, { minLength: 1, maxLength: 12 }).map((bits) => `${bits.join("")}.`),
    { numRuns: 100, seed: 1 },
  );
  for (const q of [...odd, `NOT ${"(".repeat(4000)}pool`, "NOT ".repeat(1000), "pool ".repeat(800)])
    expect((await ask(q)).ok).toBe(true);
});
