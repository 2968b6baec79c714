import { expect, test } from "vitest";
import { createRandom, createWorld, generate, mutateRandomly, truth } from "../../sandbox/index.ts";
import { serve, smallWorld } from "./setup.ts";

const iids = (rows) => rows.map((row) => row.iid);

test("after random mutations, a crawl finds exactly the truth", async () => {
  const world = createWorld();
  generate(world, { projects: 2, issues: 50, mergeRequests: 40, notes: 400 });
  const { all, read } = await serve(world);
  await all("projects/1001/issues");
  const random = createRandom(3);
  for (let step = 0; step < 200; step++) {
    world.clock.advance(random.int(0, 90_000));
    mutateRandomly(world, random);
  }
  const found = { items: [], notes: [], resourceEvents: [], links: [], closes: [], files: [], approvers: [] };
  for (const project of await all("groups/acme/projects?include_subgroups=true")) {
    for (const list of ["issues", "merge_requests"]) {
      for (const item of await all(`projects/${project.id}/${list}?with_labels_details=true`)) {
        const path = `projects/${project.id}/${list}/${item.iid}`;
        const labels = item.labels.map((label) => label.name);
        found.items.push([item.id, item.title, item.state, item.updated_at, item.author.username, labels]);
        for (const { id, notes } of await all(`${path}/discussions`)) {
          found.notes.push(...notes.map((note) => [note.id, id, note.body, note.resolved ?? false]));
        }
        for (const kind of ["state", "label", "milestone"]) {
          found.resourceEvents.push(
            ...(await all(`${path}/resource_${kind}_events`)).map(({ id }) => [kind, id]),
          );
        }
        if (list === "issues") {
          found.links.push(
            ...(await read(`${path}/links`)).map((other) => [item.id, other.id, other.link_type]),
          );
          continue;
        }
        found.closes.push(...(await all(`${path}/closes_issues`)).map((issue) => [item.id, issue.id]));
        found.files.push(
          ...(await all(`${path}/diffs`)).map((file) => [item.id, file.new_path, file.old_path]),
        );
        found.approvers.push(
          ...(await read(`${path}/approvals`)).approved_by.map(({ user }) => [item.id, user.username]),
        );
      }
    }
  }
  const columns = {
    items: ["id", "title", "state", "updated_at", "author", "labels"],
    notes: ["id", "discussion_id", "body", "resolved"],
    resourceEvents: ["kind", "id"],
    links: ["issue_id", "target_id", "type"],
    closes: ["merge_request_id", "issue_id"],
    files: ["merge_request_id", "path", "old_path"],
    approvers: ["merge_request_id", "username"],
  };
  const real = truth(world);
  for (const [table, names] of Object.entries(columns)) {
    expect(found[table].length, table).toBeGreaterThan(0);
    expect(found[table].sort(), table).toEqual(
      real[table].map((row) => names.map((name) => row[name])).sort(),
    );
  }
  expect((await all("todos")).map(({ id }) => id).reverse()).toEqual(real.todos.map(({ id }) => id));
});

test("ties break by id descending, and time bounds are inclusive to the microsecond", async () => {
  const { world, project } = smallWorld();
  world.openIssue(project, { title: "Tied" });
  world.clock.advance(1000);
  world.openIssue(project, { title: "Later" });
  const { read } = await serve(world);
  const list = async (query) => iids(await read(`projects/1001/issues?${query}`));
  expect(await list("order_by=updated_at&sort=asc")).toEqual([2, 1, 3]);
  for (const order of ["order_by=updated_at&sort=asc", "order_by=updated_at", "order_by=created_at"]) {
    expect(await list(`${order}&updated_before=2026-03-02T09:00:00.000Z`)).toEqual([]);
    expect(await list(`${order}&updated_before=2026-03-02T09:00:00.000417Z`)).toEqual([2, 1]);
    expect(await list(`${order}&updated_after=2026-03-02T09:00:01.000417Z`)).toEqual([3]);
  }
  expect(await list("iids[]=1&iids[]=3&iids[]=9")).toEqual([3, 1]);
  expect(await read("projects/1001/issues?order_by=id")).toEqual({
    error: "order_by does not have a valid value",
  });
});

test("totals go above 10,000 rows, and links name the configured host", async () => {
  const { world, project } = smallWorld();
  for (let count = 1; count < 10_000; count++) world.openIssue(project, { title: "Filler" });
  const { get } = await serve(world, { externalUrl: "https://git.example.com" });
  expect((await get("projects/1001/issues?per_page=500")).headers.get("x-total-pages")).toBe("100");
  world.openIssue(project, { title: "One more" });
  const { headers } = await get("projects/1001/issues");
  expect([headers.get("x-total"), headers.get("x-next-page"), headers.get("x-prev-page")]).toEqual([
    null,
    "2",
    "",
  ]);
  expect(headers.get("link")).toMatch(/^<https:\/\/git\.example\.com\/api\/v4\/.*rel="next".*rel="first"$/);
});

test("a page of hidden notes is empty, yet has a next page", async () => {
  const { world, project, issue } = smallWorld();
  world.comment(issue, { body: "hidden", internal: true });
  world.comment(issue, { body: "shown" });
  world.setRole(project, "guest");
  const response = await (await serve(world)).get("projects/1001/issues/1/discussions?per_page=1");
  expect([await response.json(), response.headers.get("x-next-page")]).toEqual([[], "2"]);
});

test("the MR list is stale for 8 hours unless label details are asked for", async () => {
  const { world, mr } = smallWorld();
  const { read } = await serve(world);
  const count = async (query = "") =>
    (await read(`projects/1001/merge_requests${query}`))[0].user_notes_count;
  await count();
  world.comment(mr, { body: "inside the throttle" });
  expect([await count(), await count("?with_labels_details=true")]).toEqual([0, 1]);
  world.clock.advance(8 * 3_600_000);
  expect(await count()).toBe(1);
});

test("lost access is 200 [] for issues, 403 for MRs and 404 for the project", async () => {
  const { world, project } = smallWorld();
  const { get, read } = await serve(world);
  expect(await read("projects/1001/issues")).toHaveLength(1);
  world.loseAccess(project, "issues");
  world.loseAccess(project, "merge_requests");
  expect(await read("projects/1001/issues")).toEqual([]);
  expect((await get("projects/1001/issues/1")).status).toBe(404);
  expect((await get("projects/1001/merge_requests")).status).toBe(403);
  world.regainAccess(project, "issues");
  expect(await read("projects/1001/issues")).toHaveLength(1);
  world.loseAccess(project, "project");
  expect(await read("projects/1001")).toEqual({ message: "404 Project Not Found" });
});

test("a former path redirects to the id", async () => {
  const { world, project } = smallWorld();
  world.transferProject(project, world.addGroup({ path: "acme/core" }));
  const { get, read, url } = await serve(world, { basePath: "/git" });
  const { status, headers } = await get("projects/acme%2Fapi/issues?state=opened");
  expect([status, headers.get("location")]).toEqual([301, `${url}/api/v4/projects/1001/issues?state=opened`]);
  expect((await read("projects/acme%2Fcore%2Fapi")).web_url).toMatch(/\d\/git\/acme\/core\/api$/);
});

test("a group lists shared and archived projects by default, and subgroups on request", async () => {
  const { world, project } = smallWorld();
  world.addProject({ path: "acme/core/old", archived: true });
  world.addProject({ path: "friends/lib", sharedWith: [project.parent] });
  const { read } = await serve(world);
  const paths = async (query) => (await read(`groups/acme/projects?${query}`)).map(({ path }) => path);
  expect(await paths("")).toEqual(["lib", "api"]);
  expect(await paths("include_subgroups=true&with_shared=false")).toEqual(["old", "api"]);
});
