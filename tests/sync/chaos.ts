// A GitLab that changes and fails while it is read, and a writer that gets killed.
import { rmSync } from "node:fs";
import { createRandom, createWorld, generate, mutateRandomly } from "../../sandbox/index.ts";
import { createWriterOnly } from "../support/mirror.ts";
import { altered, dyingLog, MINUTE, reply, SECOND } from "./setup.ts";

/** Most are on either side of the touch throttle. */
const PAUSES = [0, 0, 1, SECOND, 5 * SECOND, 20 * SECOND, 59 * SECOND, 61 * SECOND, 10 * MINUTE];

const FAULTS = [
  () => reply(500, { message: "500 Internal Server Error" }),
  () => reply(502, "<html>Bad Gateway</html>"),
  () => reply(200, "<html>Sign in</html>"),
  () => reply(404, "<html>No such page</html>"),
  () => reply(429, "Retry later", { "retry-after": "7" }),
  async (answer) => ({ ...(await answer()), cutOff: true }),
  (answer, { operation }) =>
    operation
      ? altered(answer, (json) => {
          for (const node of json.data?.project?.items.nodes ?? []) {
            if (node?.discussions) node.discussions.nodes = [];
          }
          return { ...json, errors: [{ message: "Timeout on Discussion.notes" }] };
        })
      : reply(503, { message: "503 Service Unavailable" }),
];

const OUTAGES = [/discussions$/, /graphql$/, /_events$/, /issues$/, /merge_requests$/, /\/\d+$/, /labels$/];

export async function createChaos(seed, graphql) {
  const random = createRandom(seed);
  const world = createWorld();
  const size = { projects: random.int(1, 2), issues: random.int(2, 7), mergeRequests: random.int(1, 3) };
  generate(world, { seed, ...size, notes: 20 });
  // Short pages give a small world all the hazards of paging.
  const pageSize = random.pick([2, 3, 5, 100]);
  const story = [];
  let weather = null;

  function change(silent) {
    world.clock.advance(random.pick(PAUSES));
    story.push(`${world.clock.now().toISOString()} ${mutateRandomly(world, random, { silent })}`);
  }

  async function intercept(request, answer) {
    if (Number(request.query.per_page) > pageSize) request.query.per_page = String(pageSize);
    if (weather?.changes > 0 && random.chance(0.1)) {
      weather.changes--;
      change(weather.silent);
    }
    if (weather && --weather.interruptIn === 0) weather.stop.abort();
    // The clock jumps while requests are in flight, which takes them no time. So they are dated as they begin.
    const date = world.clock.now().toUTCString();
    const isFaulty = weather && (weather.outage?.test(request.path) || random.chance(weather.faultRate));
    const given = await (isFaulty ? random.pick(FAULTS)(answer, request) : answer());
    return { ...given, headers: { ...given.headers, date } };
  }

  const mirror = await createWriterOnly(world, {
    settings: { concurrency: random.pick([1, 8]), retryFor: 500, requestTimeout: 10 * MINUTE },
    sandbox: { graphql, intercept },
  });

  /** One sync, with whatever the dice bring. */
  async function stormySync(request, settings, silent) {
    const fate = random.pick(["none", "none", "killed", "killed", "interrupted", "cache lost"]);
    weather = {
      silent,
      changes: random.int(0, 4),
      faultRate: random.pick([0, 0, 0.05, 0.3]),
      outage: random.chance(0.2) ? random.pick(OUTAGES) : undefined,
      interruptIn: fate === "interrupted" ? random.int(1, 30) : 0,
      stop: new AbortController(),
    };
    if (fate === "cache lost") rmSync(mirror.settings.home.cache, { recursive: true, force: true });
    let appendsLeft = fate === "killed" ? random.int(1, 40) : 0;
    const log = dyingLog(mirror.log, () => --appendsLeft === 0, { isStored: random.chance(0.5) });
    const report = await mirror
      .sync(request, { log, settings, signal: weather.stop.signal })
      .catch((error) => {
        // A run that was already failing throws its own error, and not the writer's.
        if (fate !== "killed" || appendsLeft > 0) throw error;
      });
    story.push(
      `sync ${JSON.stringify(request)}: ${fate}, outage ${weather.outage}: ${report?.status ?? "dead"}`,
    );
    weather = null;
    if (report?.error?.code === "INTERNAL") throw new Error(report.error.message);
  }

  return { world, random, mirror, story, change, stormySync };
}
