import { afterAll, expect, test } from "vitest";
import { createWorld } from "../../sandbox/index.ts";
import { createMirror } from "../support/mirror.ts";
import { serveEmbedder } from "./stub-embedder.ts";

const world = createWorld();
const [open, closed] = ["acme/open", "acme/closed"].map((path) => world.addProject({ path }));
const issue = world.openIssue(open, { title: "Truck fleet", description: "One truck is late" });
world.openIssue(open, { title: "Late soup", description: "The truck with the bread is late too" });
world.comment(issue, { body: "The truck came" });

const stub = await serveEmbedder();
const mirror = await createMirror(world, {
  settings: { embedder: "endpoint", embedderUrl: stub.url, embedderModel: "stub" },
});
afterAll(() => Promise.all([mirror.close(), stub.close()]));

const QUESTIONS = [
  ["search", { q: "truck late", mode: "lexical", total: true, limit: 2 }],
  ["search", { q: "tru* merger", explain: true, total: true }],
  ["search", { q: '"secret merger"', total: true }],
  ["related", { q: "acme/open#1" }],
];

async function answers(access) {
  world.clock.advance(3_600_000);
  await mirror.sync({ groups: ["acme"] });
  await mirror.engine.embed({});
  const all = await Promise.all(QUESTIONS.map(([query, input]) => mirror.ask(query, input, { access })));
  return all.map(({ data, meta }) => ({
    rows: data.map(({ updated_at, ...row }) => row),
    total: meta.total,
    next_cursor: meta.next_cursor,
  }));
}

test("what a limited token cannot see changes neither its hits, its totals nor its scores", async () => {
  const before = await answers(undefined);
  expect(before[0].total).toBe(3);
  const body = "The secret merger of truck makers";
  world.openIssue(closed, { title: body });
  world.comment(world.openIssue(open, { title: body, confidential: true }), { body });
  world.comment(issue, { body, internal: true });
  expect(await answers({ admin: false, projects: ["acme/open"] })).toEqual(before);
  expect((await answers(undefined))[2].total).toBe(4);
});
