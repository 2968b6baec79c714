import { readFileSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { Ajv } from "ajv";
import addFormats from "ajv-formats";
import { buildSchema } from "graphql";
import { expect, test } from "vitest";
import { SDL } from "../../sandbox/graphql/sdl.ts";
import { createWorld, generate } from "../../sandbox/index.ts";
import { requireSchemas, SCHEMAS, serve } from "./setup.ts";

function createValidator() {
  const loadSchema = async (uri) =>
    JSON.parse(
      readFileSync(fileURLToPath(uri), "utf8")
        // GitLab's own validator is Ruby's: it takes these paths from its repository's root, and this pattern.
        .replaceAll("../../../../../../spec/fixtures/api/schemas/public_api/v4/", "")
        .replaceAll("[0-9A-Fa-f]{3}{1,2}", "([0-9A-Fa-f]{3}){1,2}"),
    );
  const ajv = addFormats(new Ajv({ strict: false, allErrors: true, loadSchema }));
  return async (name, value) => {
    const validate = await ajv.compileAsync({
      $ref: pathToFileURL(`${SCHEMAS}/json-schema/public_api/v4/${name}.json`).href,
    });
    validate(value);
    return validate.errors ?? [];
  };
}

test("REST replies satisfy GitLab's JSON Schemas", async (context) => {
  requireSchemas(context);
  const world = createWorld();
  const [project] = generate(world, { issues: 60, mergeRequests: 40, notes: 500 });
  const linked = [...project.issues.byIid.values()].find((issue) => issue.links.length > 0);
  const closing = [...project.mergeRequests.byIid.values()].find((mr) => mr.closes.length > 0);
  const plain = world.openIssue(project, { title: "GitLab's note schema knows no diff or resolved note" });
  world.comment(plain, { body: "a comment" });
  world.reply(world.comment(plain, { body: "a thread" }), { body: "a reply" });
  world.assign(plain, [world.viewer]);
  const { read, all } = await serve(world);
  const validate = createValidator();
  const base = `projects/${project.id}`;
  const cases = [
    ["issue", await all(`${base}/issues`)],
    ["issue", await all(`${base}/merge_requests/${closing.iid}/closes_issues`)],
    ["merge_request", await all(`${base}/merge_requests`)],
    [
      "merge_request",
      [await read(`${base}/merge_requests/1`), await read(`${base}/merge_requests/1/changes`)],
    ],
    ["related_issues", [await read(`${base}/issues/${linked.iid}/links`)]],
    ["notes", [await read(`${base}/issues/${plain.iid}/notes`)]],
    ["milestone", await all(`${base}/milestones?include_ancestors=true`)],
    ["labels/project_label", await all(`${base}/labels`)],
    ["label_basic", (await all(`${base}/issues?with_labels_details=true`)).flatMap((issue) => issue.labels)],
    ["project", await all("groups/acme/projects?simple=true")],
    ["user/basic", [await read("user")]],
    ["metadata", [await read("metadata"), await read("version")]],
  ];
  for (const [schema, values] of cases) {
    expect(values.flat().length, schema).toBeGreaterThan(0);
    for (const value of values) expect(await validate(schema, value), schema).toEqual([]);
  }
  expect(await validate("issue", { id: "not a number" })).not.toEqual([]);
});

test("every type, field, argument and enum value is GitLab's", (context) => {
  requireSchemas(context);
  const declarations = (schema) =>
    Object.values(schema.getTypeMap()).flatMap((type) => [
      `${type[Symbol.toStringTag]} ${type}`,
      ...(type.getValues?.() ?? []).map(({ name }) => `${type}.${name}`),
      ...(type.getInterfaces?.() ?? []).map((parent) => `${type} implements ${parent}`),
      ...Object.values(type.getFields?.() ?? {}).flatMap((field) => [
        `${type}.${field.name}: ${field.type}`,
        ...(field.args ?? []).map((argument) => `${type}.${field.name}(${argument.name}: ${argument.type})`),
      ]),
    ]);
  const real = new Set(
    declarations(buildSchema(readFileSync(`${SCHEMAS}/schema.graphql`, "utf8"), { assumeValid: true })),
  );
  expect(declarations(buildSchema(SDL.ee)).filter((line) => !real.has(line))).toEqual([]);
});
