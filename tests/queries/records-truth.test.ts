// A generated GitLab: the lists equal the sandbox's own state, however they are paged or abused.
import { afterAll, expect, test } from "vitest";
import { catalog } from "../../queries/catalog.ts";
import { writeCursor } from "../../queries/parts/paging.ts";
import { RECORDS_QUERIES } from "../../queries/records/index.ts";
import { createWorld, generate, truth } from "../../sandbox/index.ts";
import { createMirror } from "../support/mirror.ts";
import { askers } from "./records-setup.ts";

const world = createWorld();
const projects = generate(world, { seed: 5, projects: 3, issues: 60, mergeRequests: 28, notes: 400 });
const author = world.addUser({ username: "fixer" });
for (let n = 1; n <= 12; n++) {
  const description = `Closes #${n}. See ${projects[(n + 1) % 3].path}#${n}, !${n - 1} and far/away#${n}.`;
  world.openMergeRequest(projects[n % 3], {
    title: "Fix",
    description,
    reviewers: [world.viewer],
    by: author,
  });
}
world.clock.advance(120_000);
const real = truth(world);
const mirror = await createMirror(world);
await mirror.sync({ groups: ["acme"] });
const { ask, all, data, column, failure } = askers(mirror);

afterAll(() => mirror.close());

const byId = (rows) => rows.toSorted((a, b) => a.id - b.id);
const ofType = (type) => real.items.filter((item) => item.type === type);

test("issues and merge requests", async () => {
  const issues = ofType("issue").map(({ description, reviewers, pipeline, ...row }) => row);
  expect(byId(await all("issues"))).toMatchObject(issues);
  const mrs = ofType("merge_request").map(({ description, confidential, status, pipeline, ...row }) => ({
    ...row,
    pipeline_status: pipeline,
  }));
  expect(byId(await all("merge_requests"))).toMatchObject(mrs);
});

test("notes, with system notes only when asked for", async () => {
  const notes = real.notes.map(({ item_type, item_id, ...row }) => row);
  expect(byId(await all("notes", { include_system: true }))).toMatchObject(notes);
  expect(byId(await all("notes"))).toMatchObject(notes.filter((note) => !note.system));
});

test("projects, labels, milestones, discussions and todos", async () => {
  const ids = async (name) => new Set(await column("id", name));
  for (const name of ["projects", "labels", "milestones", "todos"]) {
    expect(await ids(name)).toEqual(new Set(real[name].map(({ id }) => id)));
  }
  expect(await ids("discussions")).toEqual(new Set(real.notes.map((note) => note.discussion_id)));
});

test("counts agree with the sandbox and with the lists", async () => {
  const counts = await data("counts");
  const references = await all("references");
  expect(counts).toMatchObject({
    issues: { total: 60, opened: ofType("issue").filter(({ state }) => state === "opened").length },
    merge_requests: { total: 40 },
    notes: { total: real.notes.length, system: real.notes.filter((note) => note.system).length },
    resource_events: { total: real.resourceEvents.length },
    references: {
      total: references.length,
      closes: references.filter(({ type }) => type === "closes").length,
    },
  });
  expect(await data("counts", { kind: "mrs" })).toEqual({ merge_requests: counts.merge_requests });
  const project = real.projects[1].id;
  expect(await data("counts", { project })).toMatchObject({
    discussions: { total: (await all("discussions", { project })).length },
    notes: { user: (await all("notes", { project })).length },
    references: { total: (await all("references", { project })).length },
  });
});

test.each([
  ["issues", { sort: "due", direction: "asc" }],
  ["issues", { sort: "iid" }],
  ["merge_requests", { sort: "merged" }],
  ["merge_requests", { sort: "created", direction: "asc" }],
  ["discussions", { sort: "first_note", parent_type: "mr" }],
  ["notes", { parent_type: "issue" }],
  ["references", {}],
  ["references", { type: "closes" }],
  ["references", { project: real.projects[1].path }],
  ["labels", {}],
  ["todos", {}],
  ["events", { type: "fetch", project: real.projects[0].id }],
])("small pages of %s %o make up the whole, which total counts", async (name, input) => {
  const whole = await all(name, input);
  expect(whole.length).toBeGreaterThan(3);
  const limit = Math.ceil(whole.length / 7);
  expect(await all(name, { ...input, limit })).toEqual(whole);
  expect((await ask(name, { ...input, limit, total: true })).meta.total).toBe(whole.length);
});

test("a cursor serves its own sorting only", async () => {
  const cursor = (await ask("issues")).meta.next_cursor;
  expect(await failure("issues", { cursor, sort: "created" })).toMatchObject({ code: "USAGE" });
  expect(await failure("merge_requests", { cursor })).toMatchObject({ code: "USAGE" });
});

test("an answer has no field that its schema lacks, and a fresh mirror no warning", async () => {
  const inputs = { issue: { ref: 1, project: real.projects[0].id }, run: { id: 1 }, event: { position: 5 } };
  inputs.merge_request = inputs.issue;
  for (const { name } of RECORDS_QUERIES) {
    const { data, parsed, meta } = await ask(name, inputs[name]);
    expect([name, data, meta.warnings]).toEqual([name, parsed, []]);
  }
});

test("no input causes an internal error", async () => {
  const most = Number.MAX_SAFE_INTEGER;
  const odd = {
    string: [
      "'; --\\%_\ud800",
      "9".repeat(400),
      `#${"9".repeat(30)}`,
      "999999y",
      "/",
      "https://[/-/issues/1",
    ],
    number: [most, -most, 1e300, 0],
    boolean: [true, false],
  };
  const cursors = [
    writeCursor("references", [most, -most, ""]),
    writeCursor("issue updated desc", ["0001-01-01T00:00:00.000Z", -most]),
    writeCursor("todos asc", [most, most]),
  ];
  const expected = ["USAGE", "NOT_FOUND", "AMBIGUOUS"];
  for (const { name, parameters } of catalog().filter((entry) =>
    RECORDS_QUERIES.some((each) => each.name === entry.name),
  )) {
    const needed = Object.fromEntries(
      parameters.filter((each) => each.required).map((each) => [each.name, "1"]),
    );
    for (const parameter of parameters) {
      for (const value of parameter.name === "cursor"
        ? cursors
        : (parameter.choices ?? odd[parameter.type])) {
        const error = await failure(name, { ...needed, [parameter.name]: value });
        expect(!error || expected.includes(error.code), `${name} ${parameter.name}: ${error?.message}`).toBe(
          true,
        );
      }
    }
  }
});
