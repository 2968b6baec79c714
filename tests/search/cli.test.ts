import { afterAll, expect, test } from "vitest";
import { createWorld } from "../../sandbox/index.ts";
import { runCli } from "../support/cli.ts";
import { createWriterOnly } from "../support/mirror.ts";
import { seedDatabase } from "../support/template.ts";
import { refuse, serveEmbedder } from "./stub-embedder.ts";

const world = createWorld();
const project = world.addProject({ path: "acme/api" });
const issue = world.openIssue(project, {
  title: "Truck stalls",
  description: "Built with -DWITH_SSL",
  labels: ["bug"],
});
world.openIssue(project, { title: "Van is slow", labels: ["bug"] });
for (const body of ["car", "soup", "cake", "bread"]) world.comment(issue, { body });

const [writer, stub] = await Promise.all([createWriterOnly(world), serveEmbedder()]);
await writer.sync({ projects: ["acme/api"] });
await seedDatabase(writer.home);
afterAll(() => Promise.all([writer.close(), stub.close()]));

const env = { LABBOOK_EMBEDDER: "endpoint", LABBOOK_EMBEDDER_URL: stub.url, LABBOOK_EMBEDDER_MODEL: "stub" };
const run = (...args) => runCli(["--format", "table", ...args], { home: writer.home, env });

test("embed exits 3 without an embedder, 6 with one that is down, and 0 when it is done", async () => {
  expect((await runCli(["embed"], { home: writer.home })).code).toBe(3);
  stub.answer = () => refuse(503, "loading");
  expect(await run("embed")).toMatchObject({
    code: 6,
    stderr: expect.stringContaining("answered 503: loading"),
  });
  stub.answer = undefined;
  expect(await run("embed")).toMatchObject({ code: 0, stdout: "Embedded 6 texts.\n" });
});

test("each command has its view", async () => {
  expect((await run("search", "--explain", "--", "-DWITH_SSL")).stdout).toMatch(
    /^acme\/api#1 Truck stalls\n.*opened.*bug\n +Built with -DWITH_SSL\n.*by words #1/,
  );
  expect((await run("related", "acme/api#1")).stdout).toMatch(/#2 +0\.50 █{5}·{5} +opened +Van is slow +bug/);
  expect((await run("drift", "issues", "1")).stdout).toMatch(/Drifts in comments 1 to 3 of 4.*average 0\.33/);
});
