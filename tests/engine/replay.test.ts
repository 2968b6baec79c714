import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { LabbookError } from "../../base/errors.ts";
import { syncOnce } from "../../cli/serving/sync-once.ts";
import { createFileLog } from "../../log/file/file-log.ts";
import { createLane, openLane } from "../../projections/lane.ts";
import { PROJECTIONS } from "../../projections/models/index.ts";
import { ITEM_COLUMNS } from "../../projections/projection.ts";
import { defineTable } from "../../projections/table.ts";
import { createEngine } from "../../queries/engine.ts";
import { createRandom, createWorld, generate, mutateRandomly } from "../../sandbox/index.ts";
import { createMirror, createWriterOnly } from "../support/mirror.ts";
import { dumpTables } from "../support/tables.ts";

let mirror;
let live;
const world = createWorld();

beforeAll(async () => {
  generate(world, { projects: 2, issues: 12, mergeRequests: 6, notes: 70 });
  mirror = await createMirror(world);
  const random = createRandom(7);
  for (let round = 0; round < 3; round++) {
    await mirror.sync({ groups: ["acme"] });
    for (let change = 0; change < 15; change++) mutateRandomly(world, random);
    world.clock.advance(8 * 86_400_000);
  }
  await mirror.engine.catchUp();
  live = await dumpTables(mirror.db);
});
afterAll(() => mirror.close());

test("a rebuild gives the same rows with no request, and queries are answered during it", async () => {
  const before = (await mirror.ask("issues")).data;
  mirror.gitlab.requests.length = 0;
  expect(await mirror.engine.rebuild([], false)).toMatchObject({ done: false });
  expect((await mirror.engine.state()).rebuild.projections).toContain("items");
  expect((await mirror.ask("issues")).data).toEqual(before);
  expect((await mirror.engine.catchUp()).rebuild).toBeNull();
  expect(await dumpTables(mirror.db)).toEqual(live);
  expect(mirror.gitlab.requests).toEqual([]);
});

test("a check finds a changed row and a lost one, and rebuilding that projection mends them", async () => {
  await mirror.db.write("labbook", (tx) =>
    tx.exec(`
      update items set title = 'tampered' where (type, id) = (select type, id from items limit 1);
      delete from notes where id = (select min(id) from notes)`),
  );
  expect((await mirror.engine.check([])).differences).toEqual([
    { projection: "items", table: "items", missing: 1, extra: 1 },
    { projection: "notes", table: "notes", missing: 1, extra: 0 },
  ]);
  await mirror.engine.rebuild(["items", "notes"]);
  expect((await mirror.engine.check(["items", "notes"])).differences).toEqual([]);
  await expect(mirror.engine.rebuild(["note"])).rejects.toMatchObject({
    code: "USAGE",
    details: { suggestion: "Did you mean notes?" },
  });
});

test.each([1, 2, 3])("any batching and any restart give the same rows (seed %i)", async (seed) => {
  const random = createRandom(seed);
  const lane = { db: mirror.db, log: mirror.log, schema: "scratch", projections: PROJECTIONS };
  await createLane(lane);
  for (let isDone = false; !isDone; ) {
    const reopened = await openLane({ ...lane, batchBytes: random.pick([1, 20_000, 200_000]) });
    isDone = await reopened.advance({ shouldPause: () => random.chance(0.5) });
  }
  expect(await dumpTables(mirror.db, "scratch")).toEqual(live);
});

test("Ctrl-C while a sync waits for the tables is an interruption, not a success", async () => {
  const other = createWorld();
  other.addProject({ path: "other/app" });
  const writer = await createWriterOnly(other);
  onTestFinished(writer.close);
  const stopping = new AbortController();
  const reader = { state: mirror.engine.state, catchUp: () => new Promise(() => stopping.abort()) };
  const terminal = { note() {}, progress() {}, setRun() {} };
  const place = { settings: writer.settings, terminal, signal: stopping.signal, reader };
  expect(await syncOnce({ projects: ["other/app"] }, place)).toMatchObject({
    data: { status: "succeeded" },
    error: { code: "INTERRUPTED" },
  });
});

/** Another engine on the same database, as after an upgrade. The mirror's own is stopped first. */
async function restart(options) {
  await mirror.engine.stop();
  const { db, log, settings } = mirror;
  const notices = [];
  const engine = createEngine({ db, log, settings, notice: (line) => notices.push(line), ...options });
  onTestFinished(engine.stop);
  return { engine, notices };
}

const logDamagedAt = (position) => ({
  ...mirror.log,
  read(from, ...rest) {
    if (from === position) throw new LabbookError("LOG_DAMAGED", "The log is damaged.");
    return mirror.log.read(from, ...rest);
  },
});

test("a rebuild or a snapshot that fails is given up, and holds up nothing after it", async () => {
  const { engine, notices } = await restart({ log: logDamagedAt(1) });
  await expect(engine.rebuild(["todos"])).rejects.toMatchObject({ code: "LOG_DAMAGED" });
  expect(notices).toEqual([expect.stringContaining("given up")]);
  await engine.createSnapshot({ name: "doomed", at: "run:1" });
  await expect(engine.finishSnapshot("doomed")).rejects.toMatchObject({ code: "LOG_DAMAGED" });
  expect((await engine.ask({ query: "snapshots", input: {}, waitMs: null })).data).toEqual([]);
  expect((await engine.catchUp()).rebuild).toBeNull();
});

test("tables that cannot catch up answer those who take a lag, and say why", async () => {
  const { position } = await mirror.log.head();
  const head = async () => ({ position: position + 1, hash: "" });
  const { engine } = await restart({ log: { ...logDamagedAt(position + 1), head } });
  const ask = (waitMs) => engine.ask({ query: "projects", input: {}, waitMs });
  await expect(ask(null)).rejects.toMatchObject({ code: "LOG_DAMAGED" });
  expect((await ask(60_000)).meta).toMatchObject({
    lag: 1,
    warnings: expect.arrayContaining(["The tables cannot catch up. The log is damaged."]),
  });
});

// The how-to in docs/replay.md, with the column in a table of its own so that the test can add it.
const origins = defineTable({
  name: "origins",
  summary: "",
  columns: { ...ITEM_COLUMNS, imported_from: "text" },
  scope: ["item_type", "item_id"],
  identity: [],
});

test("a raised version fills a field that was never read, for old items, with no request", async () => {
  const upgraded = PROJECTIONS.map((each) =>
    each.name !== "items"
      ? each
      : {
          ...each,
          version: each.version + 1,
          tables: [...each.tables, origins],
          project(step, store) {
            each.project(step, store);
            const { subject } = step.event.data;
            if (subject?.kind !== "items" || !step.event.body || step.event.data.status !== 200) return;
            for (const { id, project_id, imported_from } of JSON.parse(step.event.body)) {
              store.put(origins, { project_id, item_type: subject.item_type, item_id: id, imported_from });
            }
          },
        },
  );
  mirror.gitlab.requests.length = 0;
  const { engine } = await restart({ projections: upgraded });
  const old = await engine.ask({ query: "issues", input: { total: true }, waitMs: 0 });
  expect(old.meta).toMatchObject({ lag: 0, total: expect.any(Number) });
  const text =
    "select count(*) filter (where l.imported_from is null) as lacking, count(*) as items from items i left join origins l on (l.item_type, l.item_id) = (i.type, i.id)";
  expect((await engine.sql({ text, waitMs: null })).data).toEqual([{ lacking: 0, items: live.items.length }]);
  await expect(engine.sql({ text: "select typo from items", waitMs: null })).rejects.toMatchObject({
    code: "USAGE",
  });
  await engine.catchUp();
  expect(mirror.gitlab.requests).toEqual([]);
});

test("a query that the old tables cannot answer says how far the rebuild is, or waits for it", async ({
  skip,
}) => {
  skip(mirror.db.shared, "a shared database refuses an older labbook");
  await mirror.db.write("labbook", (tx) =>
    tx.exec(
      "alter table notes drop column body; update checkpoints set version = 0 where projection = 'notes'",
    ),
  );
  const { engine } = await restart({ batchBytes: 20_000 });
  await expect(engine.ask({ query: "notes", input: {}, waitMs: 0 })).rejects.toMatchObject({
    code: "NOT_READY",
    message: expect.stringMatching(/\d+%, at position \d+ of \d+/),
  });
  expect((await engine.ask({ query: "notes", input: { limit: 1 }, waitMs: null })).data).toHaveLength(1);
  await engine.catchUp();
  expect(await dumpTables(mirror.db)).toEqual(live);
});

test("tables of another log are rebuilt with one line saying so; a shared database is refused and kept", async () => {
  const other = createWorld();
  other.openIssue(other.addProject({ path: "other/app" }), { title: "The only one" });
  const writer = await createWriterOnly(other);
  onTestFinished(writer.close);
  await writer.sync({ projects: ["other/app"] });
  const { engine, notices } = await restart({ log: createFileLog({ folder: writer.settings.home.log }) });
  const asking = engine.ask({ query: "issues", input: {}, waitMs: null });
  if (mirror.db.shared) {
    await expect(asking).rejects.toMatchObject({ code: "SETTINGS" });
    return expect((await dumpTables(mirror.db)).notes).toEqual(live.notes);
  }
  expect((await asking).data).toMatchObject([{ title: "The only one" }]);
  expect(notices).toEqual([expect.stringContaining("belongs to another log")]);
});
