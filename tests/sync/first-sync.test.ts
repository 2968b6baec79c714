import { expect, onTestFinished, test } from "vitest";
import { createWorld, generate } from "../../sandbox/index.ts";
import { createMirror } from "../support/mirror.ts";
import { besideTruth } from "../support/mirrored-truth.ts";

const RECORD_OF_RUNS = ["runs", "events", "coverage", "sweeps", "checkpoints"];

async function allRows({ rows }) {
  const tables = await rows("select tablename from pg_tables where schemaname = 'labbook' order by 1");
  const all = {};
  for (const { tablename } of tables.filter((each) => !RECORD_OF_RUNS.includes(each.tablename))) {
    all[tablename] = await rows(`select t::text from ${tablename} t order by 1`);
  }
  return all;
}

test.each([true, false])(
  "a group is mirrored whole, and again changes no row (GraphQL: %s)",
  async (graphql) => {
    const world = createWorld();
    generate(world, { projects: 3, issues: 30, mergeRequests: 12, notes: 150 });
    const mirror = await createMirror(world, { sandbox: { graphql } });
    onTestFinished(mirror.close);

    const first = await mirror.sync({ groups: ["acme"] });
    expect(first).toMatchObject({ status: "succeeded", created: 42, error: undefined, warnings: [] });
    expect(first.requests).toBe(mirror.gitlab.requests.length);
    const [held, expected] = await besideTruth(mirror.rows, world, { graphql });
    expect(held).toEqual(expected);

    const before = await allRows(mirror);
    expect(await mirror.sync()).toMatchObject({ status: "succeeded", created: 0, changed: 0, requests: 9 });
    expect(await mirror.sync({ full: true })).toMatchObject({ status: "succeeded", changed: 0 });
    expect(await allRows(mirror)).toEqual(before);
    expect(await mirror.sync({ verify: "check" })).toMatchObject({ differences: [], error: undefined });
  },
);
