import { expect, onTestFinished, test } from "vitest";
import { removeProject } from "../../producers/remove-project.ts";
import { createLane } from "../../projections/lane.ts";
import { PROJECTIONS } from "../../projections/models/index.ts";
import { createWorld, generate } from "../../sandbox/index.ts";
import { createMirror } from "../support/mirror.ts";
import { besideTruth } from "../support/mirrored-truth.ts";

const TABLES = PROJECTIONS.flatMap(({ tables }) => tables);

test("a removed project leaves every table, stays out of its group, and comes back whole by name", async () => {
  const world = createWorld();
  generate(world, { projects: 2, issues: 12, mergeRequests: 6, notes: 50 });
  const mirror = await createMirror(world);
  onTestFinished(mirror.close);
  const { db, log, ask, rows } = mirror;
  await mirror.sync({ groups: ["acme"] });
  const [gone, kept] = (await ask("projects")).data;

  const report = await removeProject(gone.path.toUpperCase(), mirror);
  expect(report).toMatchObject({ id: gone.id, issues: gone.issue_count });
  await expect(removeProject(gone.path, mirror)).rejects.toMatchObject({ code: "NOT_FOUND" });
  expect((await mirror.sync({ full: true })).projects.map(({ id }) => id)).toEqual([kept.id]);
  expect((await ask("projects")).data).toEqual([kept]);
  for (const { name } of TABLES.filter((table) => table.columns.project_id && !table.outlivesProject)) {
    expect(await rows(`select from ${name} where project_id = $1`, [gone.id]), name).toEqual([]);
  }

  expect(await mirror.sync({ projects: [gone.path] })).toMatchObject({
    created: gone.issue_count + gone.merge_request_count,
  });
  const [held, expected] = await besideTruth(rows, world, { graphql: true });
  expect(held).toEqual(expected);

  // The live tables saw the removal at the end of the log. These see it in the middle.
  await (await createLane({ db, log, schema: "at_once", projections: PROJECTIONS })).advance();
  for (const { name } of TABLES) {
    const all = (schema) => rows(`select t::text from ${schema}.${name} t order by 1`);
    expect(await all("at_once"), name).toEqual(await all("labbook"));
  }
});
