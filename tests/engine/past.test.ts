import { afterAll, beforeAll, expect, test } from "vitest";
import { createDemoMirror } from "../support/demo-mirror.ts";

let mirror;
/** The live answers after each run. */
const then = [];
const QUESTIONS = [
  ["issues", { limit: 100 }],
  ["notes", { limit: 1000 }],
  ["references", { limit: 100 }],
  ["counts", {}],
  ["search", { q: "slot" }],
];

beforeAll(async () => {
  mirror = await createDemoMirror({}, async ({ ask, log }, { examples }) => {
    const answers = [];
    for (const [query, input] of QUESTIONS) answers.push((await ask(query, input)).data);
    const ofIssue = (await ask("issues", { limit: 100 })).data.slice(0, 3).map(({ ref }) => ["issue", ref]);
    const ofMr = (await ask("merge_requests", { state: "merged", limit: 1 })).data.map(({ ref }) => [
      "merge_request",
      ref,
    ]);
    const details = [];
    for (const [query, ref] of [...ofIssue, ...ofMr]) details.push([query, (await ask(query, { ref })).data]);
    then.push({ answers, details, position: (await log.head()).position, examples });
  });
});
afterAll(() => mirror.close());

test("a snapshot answers every query as the mirror did at that run, and says so", async () => {
  const made = await mirror.engine.createSnapshot({ name: "second", at: "run:2" });
  await mirror.engine.finishSnapshot("second");
  expect(made).toMatchObject({ position: then[1].position, expires_at: null });
  for (const [at, [query, input]] of QUESTIONS.entries()) {
    const { data, meta } = await mirror.ask(query, { ...input, snapshot: "second" });
    expect(data).toEqual(then[1].answers[at]);
    expect(meta.position).toBe(then[1].position);
    expect(meta.warnings[0]).toMatch(/^Snapshot second: this is what the mirror knew at /);
  }
  expect(then[1].answers[0]).not.toEqual(then[3].answers[0]);
});

test.each([0, 2])(
  "an item at a run's end is what the mirror showed then, links included (run index %i)",
  async (at) => {
    for (const [query, shown] of then[at].details) {
      const input = { ref: String(shown.iid), project: String(shown.project_id), at: `run:${at + 1}` };
      const { data, meta } = await mirror.ask(query, input);
      expect(data).toEqual(shown);
      expect(meta).toMatchObject({ position: then[at].position, lag: 0 });
    }
  },
);

test("a time means the last log event recorded by then", async () => {
  const { data: run } = await mirror.ask("run", { id: 2 });
  const ref = mirror.demo.examples.editedIssue;
  const justAfter = new Date(Date.parse(run.finished_at) + 1000).toISOString();
  expect((await mirror.ask("issue", { ref, at: justAfter })).meta.position).toBe(then[1].position);
});

test.each([
  ["1999-01-01", "NOT_FOUND", /knew nothing/],
  ["position:1", "NOT_FOUND", /did not hold/],
  ["position:0", "NOT_FOUND", /no position 0/],
  ["position:999999", "NOT_FOUND", /no position/],
  ["run:99", "NOT_FOUND", /run 99/],
  ["run:x", "USAGE", /names no moment/],
  ["soon", "USAGE", /not a time/],
])("at=%s is refused", async (at, code, message) => {
  const asking = mirror.ask("issue", { ref: mirror.demo.examples.editedIssue, at });
  await expect(asking).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
});

test("snapshots are listed, refuse a second of one name, expire, and take their tables with them", async () => {
  const { engine, ask, rows, demo } = mirror;
  await engine.createSnapshot({ name: "brief", at: "position:20", ttl: "1h" });
  await expect(engine.createSnapshot({ name: "brief", at: "now" })).rejects.toMatchObject({
    code: "USAGE",
  });
  await expect(engine.createSnapshot({ name: "a b", at: "now" })).rejects.toMatchObject({
    code: "USAGE",
  });
  expect((await ask("snapshots")).data.map(({ name }) => name)).toEqual(["second", "brief"]);
  demo.world.clock.advance(3_600_001);
  await expect(ask("issues", { snapshot: "brief" })).rejects.toMatchObject({
    code: "NOT_FOUND",
    details: { candidates: ["second"] },
  });
  await engine.deleteSnapshot("second");
  expect((await ask("snapshots")).data).toEqual([]);
  expect(await rows(`select from pg_namespace where nspname = 'labbook_at_${then[1].position}'`)).toEqual([]);
});

test.each([
  "delete from items",
  "select 1; drop table items",
  "select 1) q; commit; delete from items; select (1",
  "with gone as (delete from items returning 1) select * from gone",
  "select nothing from nowhere",
  "select 1 / 0",
  "select $1",
])("sql refuses %s and changes nothing", async (text) => {
  const count = async () =>
    (await mirror.engine.sql({ text: "select count(*) from items;", waitMs: null })).data;
  const before = await count();
  await expect(mirror.engine.sql({ text, waitMs: null })).rejects.toMatchObject({ code: "USAGE" });
  expect(await count()).toEqual(before);
});
