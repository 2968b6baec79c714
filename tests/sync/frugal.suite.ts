// The targets for requests and log size, at a thirtieth of the size at which they are set.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createWorld, generate } from "../../sandbox/index.ts";
import { API, MINUTE, mirrorOf, worldWith } from "./setup.ts";

const ITEMS = 500;
const KB = 1000;

function logSize({ settings: { home } }) {
  return readdirSync(home.log).reduce((sum, name) => sum + statSync(join(home.log, name)).size, 0);
}

async function idleCost(mirror, world) {
  world.clock.advance(MINUTE);
  const before = logSize(mirror);
  const { requests } = await mirror.sync();
  return { requests, bytes: logSize(mirror) - before };
}

test("threads cost under 0.1 requests an item, all history under 3.8, and an idle sync next to nothing", async () => {
  const world = createWorld();
  generate(world, { projects: 2, issues: 333, mergeRequests: 167, notes: 1667 });
  const mirror = await mirrorOf(world);
  let untilThreads = 0;
  function onProgress({ stage, requests }) {
    if (stage === "threads") untilThreads = requests;
  }
  const { requests, created } = await mirror.sync({ groups: ["acme"] }, { onProgress });
  expect(created).toBe(ITEMS);
  expect(untilThreads).toBeLessThanOrEqual(0.1 * ITEMS);
  expect(requests).toBeLessThanOrEqual(3.8 * ITEMS);

  const idle = await idleCost(mirror, world);
  expect(idle.requests).toBeLessThanOrEqual(3 * 2 + 1 + 4);
  expect(idle.bytes).toBeLessThanOrEqual(2 * 2 * KB + 3 * KB);
});

test("an idle sync of one project, named by itself, keeps to the targets too", async () => {
  const { world } = worldWith();
  const mirror = await mirrorOf(world);
  await mirror.sync(API);
  const idle = await idleCost(mirror, world);
  expect(idle.requests).toBeLessThanOrEqual(3 + 4);
  expect(idle.bytes).toBeLessThanOrEqual(2 * KB + 3 * KB);
});

test("an issue is asked only for the kinds of resource event that it has", async () => {
  const { world, issues } = worldWith({ issues: 3, mrs: 0 });
  world.addLabels(issues[0], ["bug"]);
  world.close(issues[1]);
  const { sent } = await (await mirrorOf(world)).sync(API);
  expect(sent.flatMap(({ path }) => /issues\/(\d+\/.*)/.exec(path)?.[1] ?? []).sort()).toEqual([
    "1/resource_label_events",
    "2/resource_state_events",
  ]);
});
