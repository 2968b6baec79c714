// Runs that stop early, and the cache that a run starts from.
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { API, allEvents, dyingLog, HOUR, isList, mirrorOf, worldWith } from "./setup.ts";

const LEAN = { skip: ["state_events", "label_events", "milestone_events", "links"], graphql: false };
const isAboutThreads = ({ path }) => path.endsWith("/discussions");

const endings = async ({ log }) =>
  (await allEvents(log)).filter(({ type }) => type === "run_finished").map(({ data }) => data.status);

test("after an interruption no request is repeated, and meanwhile the newest threads can be queried", async () => {
  const mirror = await mirrorOf(worldWith({ issues: 40, mrs: 0 }).world, { settings: LEAN });
  const stop = new AbortController();
  mirror.intercept = ({ path }) => void (path.endsWith("/issues/25/discussions") && stop.abort());
  const first = await mirror.sync(API, { signal: stop.signal });
  expect(first).toMatchObject({ status: "interrupted", error: { code: "INTERRUPTED" } });

  const read = first.sent.filter(isAboutThreads).length;
  const notes = await mirror.ask("notes", { limit: 100 });
  const newest = Array.from({ length: read }, (_, at) => 40 - at);
  expect(notes.data.map((note) => note.parent_iid).sort((a, b) => b - a)).toEqual(newest);
  expect(notes.meta.warnings).not.toEqual([]);
  expect(await mirror.kinds()).toMatchObject({
    issues: { fresh_as_of: expect.any(String) },
    discussions: { fresh_as_of: null, pending: 40 - read },
  });

  expect((await mirror.sync()).sent.filter(isAboutThreads)).toHaveLength(40 - read);
  await mirror.expectTruth();
  expect((await mirror.ask("notes")).meta.warnings).toEqual([]);
});

test("after a kill only the requests in flight are repeated, and the run shows as interrupted", async () => {
  const mirror = await mirrorOf(worldWith({ issues: 40, mrs: 0 }).world, { settings: LEAN });
  const log = dyingLog(mirror.log, ([{ data }]) => data.subject?.iid === 20);
  await expect(mirror.sync(API, { log })).rejects.toThrow("killed");
  await mirror.sync();
  const asked = mirror.gitlab.requests.filter(isAboutThreads);
  expect(new Set(asked.map(({ path }) => path)).size).toBe(40);
  expect(asked.length).toBeLessThanOrEqual(40 + mirror.settings.concurrency);
  expect(await endings(mirror)).toEqual(["interrupted", "succeeded"]);
});

test("a listing that was killed goes on from its last page, and what changed meanwhile is found", async () => {
  const { world, issues } = worldWith({ issues: 350, mrs: 0 });
  const mirror = await mirrorOf(world, { settings: { ...LEAN, graphql: true } });
  const log = dyingLog(mirror.log, ([{ data }]) => data.subject?.iids?.includes(100));
  await expect(mirror.sync(API, { log })).rejects.toThrow("killed");
  for (const issue of [issues[0], issues[349]]) world.edit(issue, { title: "Meanwhile" });
  world.clock.advance(HOUR);
  const { sent } = await mirror.sync();
  // Two of the four pages are left, and one more has the edits.
  expect(sent.filter(({ path }) => path.endsWith("/issues"))).toHaveLength(3);
  await mirror.expectTruth();
});

test("a full disk ends the run with its own error, and loses nothing", async () => {
  const mirror = await mirrorOf(worldWith().world);
  let room = 8;
  const log = dyingLog(mirror.log, () => {
    if (--room < 0) throw Object.assign(new Error("ENOSPC: no space left on device"), { code: "ENOSPC" });
  });
  await expect(mirror.sync(API, { log })).rejects.toMatchObject({ code: "DISK_FULL" });
  expect(await mirror.sync()).toMatchObject({ status: "succeeded" });
  expect(await mirror.sync({ verify: "check" })).toMatchObject({ differences: [] });
});

test("a cache that is lost or damaged costs no request, and one in use does not grow without end", async () => {
  const { world, issues } = worldWith({ issues: 3 });
  const mirror = await mirrorOf(world);
  await mirror.sync(API);
  const { requests } = await mirror.sync();
  const { cache } = mirror.settings.home;
  const pack = () =>
    join(
      cache,
      readdirSync(cache).find((name) => name.endsWith(".pack")),
    );
  const harms = [
    () => rmSync(cache, { recursive: true }),
    () => rmSync(pack()),
    () => writeFileSync(pack(), readFileSync(pack()).reverse()),
    () => writeFileSync(join(cache, "ledger.json"), "{"),
  ];
  for (const harm of harms) {
    harm();
    expect(await mirror.sync()).toMatchObject({ status: "succeeded", requests, created: 0, changed: 0 });
  }
  const { size } = statSync(pack());
  for (let round = 0; round < 6; round++) {
    world.comment(issues[0], { body: "More" });
    expect((await mirror.sync()).sent.filter(isList)).toHaveLength(2);
  }
  expect(readdirSync(cache)).toHaveLength(2);
  expect(statSync(pack()).size).toBeLessThan(3 * size);
});
