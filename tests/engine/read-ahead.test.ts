// A thread can only run built code, so the lanes here are the built ones.
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { createReadAhead } from "../../dist/projections/ahead/read-ahead.js";
import { Outdated } from "../../dist/projections/batches.js";
import { createLane } from "../../dist/projections/lane.js";
import { PROJECTIONS } from "../../dist/projections/models/index.js";
import { createSnapshotKeeper } from "../../dist/projections/snapshots.js";
import { createRandom, createWorld, generate, mutateRandomly } from "../../sandbox/index.ts";
import { NO_WAIT } from "../log/events.ts";
import { createMirror } from "../support/mirror.ts";
import { dumpTables } from "../support/tables.ts";

let mirror;
let live;

beforeAll(async () => {
  const world = createWorld();
  generate(world, { projects: 2, issues: 12, mergeRequests: 6, notes: 70 });
  mirror = await createMirror(world);
  const random = createRandom(11);
  for (let round = 0; round < 2; round++) {
    await mirror.sync({ groups: ["acme"] });
    for (let change = 0; change < 15; change++) mutateRandomly(world, random);
    world.clock.advance(8 * 86_400_000);
  }
  await mirror.engine.catchUp();
  await mirror.engine.stop();
  live = await dumpTables(mirror.db);
});
afterAll(() => mirror.close());

async function laneWithThread(skip, { settings = mirror.settings, change = (stand) => stand } = {}) {
  const inThread = createReadAhead(settings);
  skip(!inThread, "one core");
  const seen = { threads: 0 };
  function readAhead(stand, limit) {
    seen.threads++;
    return inThread(change(stand), limit);
  }
  const { db, log } = mirror;
  const options = { db, log, schema: "scratch", projections: PROJECTIONS, batchBytes: 20_000, readAhead };
  return { lane: await createLane(options), seen, options };
}

test("a long replay moves to one thread, keeps it over pauses, and gives the same rows", async ({ skip }) => {
  const { lane, seen } = await laneWithThread(skip);
  const random = createRandom(1);
  while (!(await lane.advance({ shouldPause: () => random.chance(0.5) })));
  expect(seen.threads).toBe(1);
  expect(await dumpTables(mirror.db, "scratch")).toEqual(live);
});

test("a snapshot that is built in slices keeps its thread too", async ({ skip }) => {
  const { seen, options } = await laneWithThread(skip);
  const [keep, head] = [createSnapshotKeeper(options), await mirror.log.head()];
  while (!(await keep([head], { shouldPause: () => true })));
  expect(seen.threads).toBe(1);
  expect(await dumpTables(mirror.db, `labbook_at_${head.position}`)).toEqual(live);
});

test("the other core is left to a sync", async ({ skip }) => {
  const { lane, seen } = await laneWithThread(skip);
  const writer = await mirror.log.openWriter(NO_WAIT);
  onTestFinished(writer.close);
  expect([await lane.advance(), seen.threads]).toEqual([true, 0]);
});

test("damage that the thread meets is reported as damage, and what came before it is kept", async ({
  skip,
}) => {
  const log = join(mirror.home, "damaged");
  cpSync(mirror.settings.home.log, log, { recursive: true });
  const segment = join(
    log,
    readdirSync(log).find((name) => name.endsWith(".gz")),
  );
  const bytes = readFileSync(segment);
  bytes[Math.floor(bytes.length * 0.8)] ^= 0xff;
  writeFileSync(segment, bytes);
  const settings = { ...mirror.settings, home: { ...mirror.settings.home, log } };
  const { lane } = await laneWithThread(skip, { settings });
  await expect(lane.advance()).rejects.toMatchObject({ code: "LOG_DAMAGED" });
  expect(lane.position()).toBeGreaterThan((await mirror.log.head()).position / 2);
});

test("the thread recognises tables of another log", async ({ skip }) => {
  const ofAnotherLog = ([name, { position }]) => [name, { position, hash: "0".repeat(64) }];
  const change = (stand) => ({ ...stand, reached: new Map([...stand.reached].map(ofAnotherLog)) });
  const { lane } = await laneWithThread(skip, { change });
  await expect(lane.advance()).rejects.toBeInstanceOf(Outdated);
});
