// Odd seeds go by GraphQL and even ones by REST. LABBOOK_TEST_SEEDS=1000 runs more, and -t "seed 17 " one of them.
import { expect, onTestFailed, onTestFinished, test } from "vitest";
import { mirroredProjects } from "../../producers/ledger/ledger.ts";
import { loadLedger } from "../../producers/ledger/load.ts";
import { LIVE_SCHEMA } from "../../projections/database/database.ts";
import { openLane } from "../../projections/lane.ts";
import { PROJECTIONS } from "../../projections/models/index.ts";
import { besideTruth } from "../support/mirrored-truth.ts";
import { createChaos } from "./chaos.ts";
import { DAY, emptyDatabase, HOUR, SECOND } from "./setup.ts";

const SEEDS = Array.from({ length: Number(process.env.LABBOOK_TEST_SEEDS ?? 4) }, (_, at) => at + 1);
const COMPARED = ["projects", "users", "items", "notes", "resource_events", "references", "todos"];
const ACME = { groups: ["acme"] };
const NO_SWEEP = { sweepOpenEvery: 1000 * DAY, sweepAllEvery: 1000 * DAY };

/** What polling can see. Unused labels, and "mentioned in" notes, move no `updated_at`. */
const polled = ({ labels, milestones, notes, ...rest }) => ({
  ...rest,
  notes: notes.filter(({ body }) => !body.startsWith("mentioned in ")),
});

async function plainLedger(log, cache) {
  const ledger = await loadLedger(log, cache);
  return JSON.parse(
    JSON.stringify(ledger, (key, value) => (key === "items" ? [value.summary(), value.live()] : value)),
  );
}

async function isSweptSince({ log, settings }, time) {
  return mirroredProjects(await loadLedger(log, settings.home.cache)).every(
    ({ coverage }) => coverage.sweep_pending === 0 && Date.parse(coverage.all_swept_at) > time,
  );
}

test.each(SEEDS)("seed %i ends equal to GitLab", async (seed) => {
  const graphql = seed % 2 === 1;
  const { world, random, mirror, story, change, stormySync } = await createChaos(seed, graphql);
  onTestFinished(mirror.close);
  onTestFailed(() => console.error(story.join("\n")));
  const projections = PROJECTIONS.filter(({ name }) => COMPARED.includes(name));
  const db = await emptyDatabase(projections);
  const lane = await openLane({ db, log: mirror.log, schema: LIVE_SCHEMA, projections });
  async function bothSides(withStatuses = graphql) {
    await lane.advance();
    return db.read(LIVE_SCHEMA, (tx) =>
      besideTruth((text) => tx.rows(text), world, { graphql: withStatuses }),
    );
  }
  async function calmSync(settings) {
    const { problems, warnings } = await mirror.sync(ACME, { settings });
    expect([...problems, ...warnings].map((each) => each.message ?? each).join()).toBe("");
  }

  // What bumps `updated_at`, or would but for the throttle, takes one ordinary sync and no sweep.
  for (let round = 0; round < 4; round++) {
    for (let left = random.int(0, 5); left > 0; left--) change(false);
    await stormySync(ACME, NO_SWEEP, false);
  }
  world.clock.advance(61 * SECOND);
  await calmSync(NO_SWEEP);
  // Where GraphQL has never answered, or last gave a 404, statuses wait for the sweep to try it again.
  const { servesBulk } = await loadLedger(mirror.log, mirror.settings.home.cache);
  const [held, expected] = (await bothSides(Boolean(servesBulk.issue && servesBulk.merge_request))).map(
    polled,
  );
  expect(held).toEqual(expected);

  // All the rest takes a week, and as many ordinary syncs as the sweep's budget needs.
  const settings = { sweepBudget: random.pick([8, 30, 500]) };
  for (let round = 0; round < 3; round++) {
    world.clock.advance(random.pick([0, 0, HOUR, DAY, 4 * DAY]));
    for (let left = random.int(2, 8); left > 0; left--) change(true);
    const items = [
      { project: random.pick([...world.projects.values()]).path, type: "issue", iid: random.int(1, 4) },
    ];
    const rare = random.pick([{ items }, { ...ACME, full: true }, { verify: "check" }]);
    await stormySync(random.chance(0.25) ? rare : {}, settings, true);
  }
  const lastChange = world.clock.now().getTime();
  world.clock.advance(7 * DAY + HOUR);
  for (let left = 30; !(await isSweptSince(mirror, lastChange)); left--) {
    expect(left).toBeGreaterThan(0);
    await calmSync(settings);
  }
  const [swept, truth] = await bothSides();
  expect(swept).toEqual(truth);

  const { cache } = mirror.settings.home;
  expect(await plainLedger(mirror.log, cache)).toEqual(await plainLedger(mirror.log, `${cache}-none`));
  expect(await mirror.sync({ verify: "check" })).toMatchObject({ differences: [], error: undefined });
});
