// Replies that real GitLabs gave, served by a server that shares no code with the sandbox.
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { createWorld } from "../../sandbox/index.ts";
import { mirrorOf } from "./setup.ts";

const SERVER = fileURLToPath(new URL("../../../shared/gitlab/serve.mjs", import.meta.url));

test("six real projects are mirrored whole, with no dead letters", async ({ skip }) => {
  skip(!existsSync(SERVER), "the recorded projects are not in ../shared");
  const { serve, recordedProjects, TOKEN } = await import(SERVER);
  const snapshots = recordedProjects();
  const gitlab = await serve(snapshots);
  onTestFinished(() => gitlab.close());
  const mirror = await mirrorOf(createWorld(), { settings: { gitlabUrl: gitlab.url, gitlabToken: TOKEN } });

  const projects = snapshots.map(({ project }) => project.path_with_namespace);
  expect(await mirror.sync({ projects })).toMatchObject({ status: "succeeded", warnings: [] });
  const [counts] = await mirror.rows(`select
    (select count(*) from items where type = 'issue') as issues,
    (select count(*) from items where type = 'merge_request') as merge_requests,
    (select count(*) from notes) as notes,
    (select count(*) from todos) as todos,
    (select count(*) from dead_letters) as dead_letters`);
  expect(counts).toEqual({ issues: 110, merge_requests: 138, notes: 288, todos: 1, dead_letters: 0 });
  const { data } = await mirror.ask("references", { ref: "gitlab-data/snowflake_spend!3" });
  expect(data).toContainEqual(
    expect.objectContaining({ target: "gitlab-data/snowflake_spend#5", type: "closes" }),
  );

  expect(await mirror.sync()).toMatchObject({
    status: "succeeded",
    created: 0,
    changed: 0,
    requests: 3 * 6 + 2,
  });
  expect(await mirror.sync({ verify: "check" })).toMatchObject({ differences: [], error: undefined });
});
