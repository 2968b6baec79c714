import { afterAll, expect, test } from "vitest";
import { DAY } from "../../base/duration.ts";
import { createWorld } from "../../sandbox/index.ts";
import { createMirror } from "../support/mirror.ts";

const CROWD = 60;

const world = createWorld();
const ana = world.addUser({ username: "ana" });
const api = world.addProject({ path: "acme/api" });
const web = world.addProject({ path: "acme/web" });
const weak = "Some words come first, and many of them do, before the one about the cache at the very end";

const old = world.openIssue(api, {
  title: "Old",
  description: weak,
  labels: ["priority::high", "bug"],
  by: ana,
});
world.close(old);
world.clock.advance(10 * DAY);
for (let count = 0; count < CROWD; count++) world.openIssue(web, { title: "Cache", labels: ["bug"] });
const mr = world.openMergeRequest(api, {
  title: "Change",
  description: weak,
  files: ["src/store.ts", "README.md"],
});
const onDiff = world.commentOnDiff(mr, { body: `${weak}!`, path: "src/store.ts", line: 3 });
const answer = world.reply(onDiff, { body: `${weak} cache`, by: ana });
const aside = world.comment(mr, { body: `${weak}?` });
world.edit(mr, { title: "Changed heading" });

const mirror = await createMirror(world);
await mirror.sync({ groups: ["acme"] });
afterAll(() => mirror.close());

const ask = (input) => mirror.ask("search", { q: "cache", total: true, ...input });

test.each([
  [{ type: "mr" }, ["acme/api!1"]],
  [{ type: "note" }, [answer.id, onDiff.id, aside.id]],
  [{ type: "discussion" }, [answer.id, aside.id]],
  [{ type: ["issue", "mr"], project: "api" }, ["acme/api#1", "acme/api!1"]],
  [{ author: "@ANA" }, ["acme/api#1", answer.id]],
  [{ label: ["BUG", "priority::*"] }, ["acme/api#1"]],
  [{ state: "closed" }, ["acme/api#1"]],
  [{ path: "store.ts" }, ["acme/api!1", answer.id, onDiff.id]],
  [{ path: "README.md" }, ["acme/api!1"]],
  [{ filter: "project:api -author:@ana -type:note" }, ["acme/api!1"]],
  [{ until: "5d" }, ["acme/api#1"]],
  [{ since: "5d", project: "api", type: ["issue", "mr"] }, ["acme/api!1"]],
])("%j applies before the cut, although 60 better hits fail it", async (filter, expected) => {
  const { data, meta } = await ask({ ...filter, limit: 3 });
  expect(new Set(data.map((hit) => hit.note_id ?? hit.ref))).toEqual(new Set(expected));
  expect(meta).toMatchObject({ total: expected.length, next_cursor: null });
});

test("a comment's row has what a reply needs", async () => {
  const [hit] = (await ask({ type: "note", author: "ana" })).data;
  expect(hit).toMatchObject({ ref: "acme/api!1", kind: "note", title: "Changed heading", author: "ana" });
  expect(hit).toMatchObject({ note_id: answer.id, path: "src/store.ts", iid: 1, project_id: api.id });
  expect(hit.web_url).toMatch(new RegExp(`/merge_requests/1#note_${answer.id}$`));
  expect((await ask({ type: "discussion" })).data[0]).toMatchObject({
    kind: "discussion",
    discussion_id: hit.discussion_id,
  });
});

test("system notes are never found", async () => {
  expect((await mirror.rows("select from notes where system and body like '%heading%'")).length).toBe(1);
  expect((await ask({ q: "heading" })).data.map(({ kind }) => kind)).toEqual(["mr"]);
});

test.each([
  [{}, CROWD + 5],
  [{ label: "bug" }, CROWD + 1],
  [{ type: ["issue", "discussion"] }, CROWD + 3],
])("the pages of %j are the whole list, and each has its total", async (filter, total) => {
  const paged = [];
  let cursor = null;
  do {
    const { data, meta } = await ask({ ...filter, limit: 25, cursor });
    expect(meta.total).toBe(total);
    paged.push(...data);
    cursor = meta.next_cursor;
  } while (cursor);
  expect(paged).toHaveLength(total);
  expect(paged).toEqual((await ask({ ...filter, limit: 100 })).data);
});

test("a damaged cursor is a usage error", async () => {
  await expect(ask({ cursor: "nonsense" })).rejects.toMatchObject({ code: "USAGE" });
});
