// A GitLab that throttles, fails or withholds.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { API, allEvents, altered, DAY, HOUR, isList, mirrorOf, reply, SECOND, worldWith } from "./setup.ts";

const REST = { sandbox: { graphql: false } };
const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);

test.each([
  ["seconds", () => reply(429, "Retry later", { "content-type": "text/plain", "retry-after": "40" }), 40],
  [
    "a date",
    (now) => reply(429, "<html>Slow down</html>", { "retry-after": new Date(now + 90_000).toUTCString() }),
    90,
  ],
  [
    "absent",
    (now) => reply(429, "", { "ratelimit-remaining": "500", "ratelimit-reset": `${now / 1000 + 50}` }),
    1,
  ],
])("a 429 on one endpoint holds every worker back (Retry-After: %s)", async (_, throttle, seconds) => {
  const { world } = worldWith({ issues: 20 });
  const mirror = await mirrorOf(world, REST);
  const arrivals = () => mirror.gitlab.requests.length;
  let throttledAt = 0;
  mirror.intercept = ({ path }) => {
    if (throttledAt || !path.endsWith("/discussions")) return;
    throttledAt = arrivals();
    return throttle(world.clock.now().getTime());
  };
  const waits = [];
  async function sleep(ms) {
    // Every worker that is not held back would get many requests through in the time of these.
    const before = arrivals();
    for (let at = 0; at < 20; at++) await (await fetch(`${mirror.gitlab.url}/ping`)).text();
    waits.push({ ms, sent: arrivals() - before - 20 });
  }
  expect(await mirror.sync(API, { sleep })).toMatchObject({
    status: "succeeded",
    retries: 1,
    rate_limited_ms: seconds * SECOND,
  });
  expect(waits.map(({ ms }) => ms)).toEqual([seconds * SECOND]);
  expect(waits[0].sent).toBeLessThan(mirror.settings.concurrency);
});

test("the rate limit is never met, and a tenth of it is left free", async () => {
  const { world } = worldWith({ issues: 50 });
  const mirror = await mirrorOf(world, { sandbox: { graphql: false, rateLimit: { perMinute: 100 } } });
  const used = [];
  mirror.intercept = async (_, answer) =>
    void used.push(Number((await answer()).headers["ratelimit-observed"]));
  expect(await mirror.sync(API)).toMatchObject({ status: "succeeded", retries: 0 });
  expect(used.length).toBeGreaterThan(250);
  expect(Math.max(...used)).toBeLessThanOrEqual(90);
});

test("maxRequestsPerSecond spaces the requests, and concurrency bounds those in flight", async () => {
  const mirror = await mirrorOf(worldWith({ issues: 10 }).world, {
    sandbox: { graphql: false, latency: { requestMs: 1 } },
  });
  let most = 0;
  mirror.intercept = () => {
    most = Math.max(most, mirror.gitlab.requests.filter(({ status }) => status === 0).length);
  };
  const { requests } = await mirror.sync(API, { settings: { concurrency: 3, maxRequestsPerSecond: 4 } });
  expect(most).toBeLessThanOrEqual(3);
  expect(mirror.slept.length).toBeGreaterThanOrEqual(requests - 1);
  expect(new Set(mirror.slept)).toEqual(new Set([250]));
});

test.each([
  ["502 as HTML", () => reply(502, "<html>Bad Gateway</html>"), /HTTP 502/],
  ["a reply that is cut off", async (answer) => ({ ...(await answer()), cutOff: true }), /cut off/],
  ["no answer", () => new Promise(() => {}), /no answer in/],
  ["a sign-in page", () => reply(200, "<!DOCTYPE html><title>Sign in</title>"), /sign-in page/],
])("%s is retried for a while, then named, and removes nothing", async (what, fault, cause) => {
  const { world, issues } = worldWith();
  const mirror = await mirrorOf(world, REST);
  await mirror.sync(API);
  mirror.intercept = ({ path }, answer) =>
    path.endsWith("/issues/1/discussions") ? fault(answer) : undefined;
  const settings = what === "no answer" ? { requestTimeout: 2 * SECOND, retryFor: SECOND } : {};
  const report = await mirror.sync({ full: true }, { settings });
  expect(report).toMatchObject({ status: "partial", gone: 0, error: { code: "PARTIAL" } });
  expect(report.error.message).toMatch(cause);
  expect(report.error.message).toContain(`discussions of #${issues[0].iid}`);
  expect(report.retries).toBeGreaterThan(0);
  expect(sum(mirror.slept)).toBeLessThanOrEqual(15 * SECOND);
  await mirror.expectTruth();
});

test("a GitLab that is down, or goes down, ends the run as unreachable, and the next one completes it", async () => {
  const mirror = await mirrorOf(worldWith({ issues: 30 }).world, REST);
  const down = () => reply(503, "<html>Maintenance</html>");
  mirror.intercept = down;
  expect(await mirror.sync(API)).toMatchObject({ status: "failed", error: { code: "GITLAB_UNREACHABLE" } });
  let left = 40;
  mirror.intercept = () => (--left < 0 ? down() : undefined);
  expect(await mirror.sync(API)).toMatchObject({ status: "failed", error: { code: "GITLAB_UNREACHABLE" } });
  mirror.intercept = undefined;
  expect(await mirror.sync()).toMatchObject({ status: "succeeded" });
  await mirror.expectTruth();
  await mirror.gitlab.close();
  expect((await mirror.sync()).error).toMatchObject({
    code: "GITLAB_UNREACHABLE",
    message: expect.stringMatching(/no connection/),
  });
});

test.each(["switched off", "closed to the user"])(
  "merge requests that are %s stop nothing else",
  async (how) => {
    const { world, project } = worldWith();
    if (how === "switched off") world.configureProject(project, { featuresOff: ["merge_requests"] });
    else world.loseAccess(project, "merge_requests");
    const mirror = await mirrorOf(world);
    expect(await mirror.sync(API)).toMatchObject({ status: "succeeded", created: 2, error: undefined });
    const kinds = await mirror.kinds();
    expect(kinds.merge_requests).toMatchObject({
      fresh_as_of: null,
      blocked: expect.stringMatching(/feature is off/),
    });
    expect(kinds.discussions).toMatchObject({
      fresh_as_of: kinds.issues.fresh_as_of,
      pending: 0,
      blocked: null,
    });
  },
);

test("one project of five that is 404 is reported, and asked for again", async () => {
  const { world } = worldWith();
  const others = ["b", "c", "d"].map((name) => world.addProject({ path: `acme/${name}` }).path);
  const mirror = await mirrorOf(world);
  const first = await mirror.sync({ projects: ["acme/api", ...others, "acme/late"] });
  expect(first).toMatchObject({
    status: "partial",
    created: 3,
    problems: [{ code: "NOT_FOUND", project: "acme/late" }],
  });
  expect(first.projects).toHaveLength(4);
  world.openIssue(world.addProject({ path: "acme/late" }), { title: "At last" });
  expect(await mirror.sync()).toMatchObject({ status: "succeeded", created: 1 });
});

test("one item's failing discussions are shown as pending, and fetched next time", async () => {
  const { world, issues } = worldWith({ issues: 4 });
  const mirror = await mirrorOf(world, REST);
  await mirror.sync(API);
  const { discussions: before } = await mirror.kinds();
  for (const issue of issues) world.comment(issue, { body: "More" });
  world.clock.advance(HOUR);
  mirror.intercept = ({ path }) =>
    path.endsWith("/issues/2/discussions") ? reply(500, { message: "500 Oops" }) : undefined;
  expect(await mirror.sync()).toMatchObject({ status: "partial", changed: 4, error: { code: "PARTIAL" } });

  const during = await mirror.kinds();
  expect(during.discussions).toMatchObject({
    fresh_as_of: before.fresh_as_of,
    pending: 1,
    blocked: "HTTP 500 (Oops)",
  });
  expect(during.issues.fresh_as_of > before.fresh_as_of).toBe(true);
  expect((await mirror.ask("notes")).meta.warnings.join()).toContain("HTTP 500");

  mirror.intercept = undefined;
  const { sent } = await mirror.sync();
  expect(sent.filter(({ path }) => path.endsWith("/discussions"))).toHaveLength(1);
  expect((await mirror.kinds()).discussions).toMatchObject({ pending: 0, blocked: null });
  await mirror.expectTruth();
});

test.each([3, 12])(
  "when every list is empty for a project of %i issues, nothing is removed",
  async (count) => {
    const { world, issues } = worldWith({ issues: count });
    world.addLabels(issues[0], ["bug"]);
    const mirror = await mirrorOf(world, REST);
    await mirror.sync(API);
    mirror.intercept = ({ path }, answer) =>
      path.includes("/projects/") ? altered(answer, (json) => (Array.isArray(json) ? [] : json)) : undefined;
    world.clock.advance(8 * DAY);
    for (const request of [{}, {}, { full: true }])
      expect(await mirror.sync(request)).toMatchObject({ gone: 0, changed: 0 });
    await mirror.expectTruth();
    expect((await mirror.kinds()).issues.blocked).toMatch(/nothing was removed/);
  },
);

test("a server that lacks some endpoints is not taken for one that has lost its items", async () => {
  const mirror = await mirrorOf(worldWith({ issues: 0, mrs: 12 }).world);
  mirror.intercept = ({ path }) =>
    /(diffs|_events)$/.test(path) ? reply(404, { error: "404 Not Found" }) : undefined;
  const report = await mirror.sync(API);
  expect(report).toMatchObject({ status: "succeeded", gone: 0 });
  expect(report.warnings).toHaveLength(4);
  expect(await mirror.kinds()).toMatchObject({
    files: { pending: 12, blocked: "HTTP 404 (Not Found)" },
    closes: { pending: 0, blocked: null },
  });
});

test("an unreadable item holds the cursor back, and spares its neighbours", async () => {
  const { world, issues } = worldWith({ issues: 20 });
  const mirror = await mirrorOf(world, { settings: { sweepBudget: 0 } });
  const spoil = (all) => all.map((each) => (each.id === issues[2].id ? { ...each, title: null } : each));
  mirror.intercept = ({ path }, answer) => (path.endsWith("/issues") ? altered(answer, spoil) : undefined);
  expect(await mirror.sync(API)).toMatchObject({ created: 20, problems: [{ code: "UNREADABLE" }] });
  expect((await mirror.ask("status")).data.dead_letters).toBe(1);
  mirror.intercept = undefined;
  expect(await mirror.sync()).toMatchObject({ status: "succeeded", created: 1 });
  await mirror.expectTruth();
});

test("the token is written nowhere, even where GitLab quotes it", async () => {
  const { world, issues } = worldWith();
  const mirror = await mirrorOf(world);
  const { token, url } = mirror.gitlab;
  world.comment(issues[0], { body: `Oops: ${token}` });
  mirror.intercept = ({ path, headers }, answer) => {
    if (path.endsWith("/labels")) return reply(500, { message: headers.authorization });
    if (path.endsWith("/milestones")) return reply(302, "", { location: `/login?t=${token}` });
    if (path.endsWith("api")) return altered(answer, (json) => ({ ...json, runners_token: "runner-secret" }));
  };
  const report = await mirror.sync({ projects: [`${url.replace("//", `//oauth2:${token}@`)}/acme/api.git`] });
  expect(report.problems).toHaveLength(2);

  const events = await allEvents(mirror.log);
  const files = readdirSync(mirror.home, { recursive: true, withFileTypes: true }).filter((each) =>
    each.isFile(),
  );
  const written = JSON.stringify([
    report,
    events,
    files.map((each) => readFileSync(join(each.parentPath, each.name), "latin1")),
  ]);
  expect(written).not.toContain(token);
  expect(written).not.toContain("runner-secret");
  expect(new Set(events.flatMap(({ data }) => data.omitted ?? []))).toEqual(
    new Set(["runners_token", "diff"]),
  );
  expect(report.sent.filter(isList)).toHaveLength(2);
});
