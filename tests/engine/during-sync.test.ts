import { afterAll, expect, onTestFinished, test } from "vitest";
import { EMPTY_HEAD } from "../../log/line.ts";
import { createEngine } from "../../queries/engine.ts";
import { createWorld } from "../../sandbox/index.ts";
import { createMirror } from "../support/mirror.ts";
import { eventually } from "../support/servers/process.ts";

const FOR_EVER = 3_600_000;
const world = createWorld();
const app = world.addProject({ path: "acme/app" });
const mirror = await createMirror(world);
const { db, settings } = mirror;
await mirror.sync({ groups: ["acme"] });
await mirror.engine.catchUp();
await mirror.engine.stop();
afterAll(() => mirror.close());

/** `state` says whether a sync seems to run, and how many events the log seems to have that never arrive. */
function engineOn(state) {
  async function head() {
    const { position, hash } = await mirror.log.head();
    return { position: position + state.ahead, hash };
  }
  const log = { ...mirror.log, head, hasWriter: async () => state.isSyncing };
  const engine = createEngine({ db, log, settings, notice() {} });
  onTestFinished(engine.stop);
  return engine;
}

async function syncIssue(title) {
  world.clock.advance(600_000);
  world.openIssue(app, { title });
  return (await mirror.sync()) && (await mirror.log.head()).position;
}

test("during a sync the search index is put off until someone searches, or the sync ends", async () => {
  const state = { isSyncing: true, ahead: 0 };
  let position = await syncIssue("A walrus");
  const engine = engineOn(state);
  const ask = async (query, input) => (await engine.ask({ query, input, waitMs: null })).data;
  expect(await ask("issues", {})).toHaveLength(1);
  expect((await engine.state()).background_position).toBeLessThan(position);
  expect(await ask("search", { q: "walrus" })).toHaveLength(1);

  position = await syncIssue("A narwhal");
  expect(await ask("issues", {})).toHaveLength(2);
  state.isSyncing = false;
  await eventually(async () => (await engine.state()).background_position === position);
});

test("a first search and a snapshot's answer are not hurried into an error", async () => {
  await db.write("labbook", (tx) =>
    tx.exec(`delete from search_postings; delete from search_documents; delete from search_totals;
      update checkpoints set position = 0, hash = '${EMPTY_HEAD.hash}' where projection = 'search'`),
  );
  const engine = engineOn({ isSyncing: true, ahead: 0 });
  const ask = (query, input) => engine.ask({ query, input, waitMs: FOR_EVER, takesLagInSync: true });
  await engine.state();
  expect((await ask("search", { q: "walrus" })).data).toHaveLength(1);
  await engine.createSnapshot({ name: "before", at: "run:2" });
  await syncIssue("An orca");
  expect((await ask("issues", { snapshot: "before" })).data).toMatchObject([{ title: "A walrus" }]);
  await engine.deleteSnapshot("before");
});

test("who takes a lag during a sync is answered at once then, and waits at other times", async () => {
  const state = { isSyncing: true, ahead: 0 };
  const engine = engineOn(state);
  const ask = () => engine.ask({ query: "issues", input: {}, waitMs: FOR_EVER, takesLagInSync: true });
  await engine.catchUp();
  state.ahead = 3;
  expect((await ask()).meta.lag).toBe(3);

  state.ahead = 0;
  await syncIssue("A seal");
  state.isSyncing = false;
  const { data, meta } = await ask();
  expect([data[0].title, meta.lag]).toEqual(["A seal", 0]);
});
