import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { createHome } from "./setup.ts";

const SERVER = new URL("../../../shared/gitlab/serve.mjs", import.meta.url);

const LISTS = [
  [["issues"], "/v1/issues?limit=1000", 110],
  [["mrs"], "/v1/merge_requests?limit=1000", 138],
  [["notes", "--include-system"], "/v1/notes?include_system=true&limit=1000", 288],
  [["todos"], "/v1/todos?limit=1000", 1],
  [["dead-letters"], "/v1/dead_letters?limit=1000", 0],
];

test("six real projects give the same answers by CLI and HTTP, and again from the log alone", async ({
  skip,
}) => {
  skip(!existsSync(SERVER), "the recorded projects are not in ../shared");
  const { serve, recordedProjects, TOKEN } = await import(SERVER.href);
  const recorded = recordedProjects();
  const gitlab = await serve(recorded);
  const {
    home,
    run,
    remove,
    serve: serveApi,
  } = await createHome({ GITLAB_URL: gitlab.url, GITLAB_TOKEN: TOKEN });
  onTestFinished(remove);

  const synced = await run(["sync", ...recorded.map(({ project }) => project.path_with_namespace)]);
  await gitlab.close();
  expect(synced).toMatchObject({ code: 0, json: { data: { status: "succeeded", created: 248 } } });

  const answers = [];
  for (const [args, , count] of LISTS) {
    const { json } = await run([...args, "--limit", "all"]);
    expect([args, json.data.length, json.meta.lag]).toEqual([args, count, 0]);
    answers.push(json.data);
  }
  expect((await run(["refs", "snowflake_spend!3"])).json.data).toContainEqual(
    expect.objectContaining({
      source: "gitlab-data/snowflake_spend!3",
      target: "gitlab-data/snowflake_spend#5",
      type: "closes",
      resolved: true,
    }),
  );

  // The background reader still runs, and must notice.
  rmSync(join(home, "cache"), { recursive: true });
  expect((await run(["issues", "--limit", "all"])).json.data).toEqual(answers[0]);
  const api = await serveApi();
  onTestFinished(api.end);
  for (const [at, [, path]] of LISTS.entries()) expect((await api.get(path)).data).toEqual(answers[at]);

  const segments = readdirSync(join(home, "log")).filter((name) => name.endsWith(".jsonl.gz"));
  const text = segments.map((name) => gunzipSync(readFileSync(join(home, "log", name))).toString()).join("");
  expect(JSON.parse(text.trimEnd().split("\n").at(-1))).toMatchObject({
    type: "run_finished",
    position: synced.json.meta.position,
  });
  expect(text).not.toContain(TOKEN);
});
