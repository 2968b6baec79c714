import { afterAll, expect, test } from "vitest";
import { createLane } from "../../projections/lane.ts";
import { SEARCH_PROJECTIONS } from "../../projections/search/index.ts";
import { BLOCK_SIZE } from "../../projections/search/postings.ts";
import { createRandom, createWorld, generate, mutateRandomly } from "../../sandbox/index.ts";
import { createMirror } from "../support/mirror.ts";

const world = createWorld();
generate(world, { projects: 2, issues: 12, mergeRequests: 6, notes: 60 });
const project = world.addProject({ path: "acme/zoo" });
const mirror = await createMirror(world, { settings: { sweepOpenEvery: 0, sweepAllEvery: 0 } });
afterAll(() => mirror.close());

async function sync() {
  world.clock.advance(3_600_000);
  await mirror.sync({ groups: ["acme"] });
}

const count = async (q) => (await mirror.ask("search", { q, total: true })).meta.total;
const isStored = async (term) =>
  (await mirror.rows("select from search_postings where $1 = any(string_to_array(terms, ' '))", [term]))
    .length > 0;

test("edited, deleted and gone text leaves the answers and the tables", async () => {
  const kept = world.openIssue(project, { title: "Walrus", description: "narwhal" });
  const [edited, deleted] = ["ocelot", "wombat"].map((body) => world.comment(kept, { body }));
  const gone = world.openIssue(project, { title: "Quokka" });
  world.comment(gone, { body: "axolotl" });
  await sync();
  const leaving = ["narwhal", "ocelot", "wombat", "quokka", "axolotl"];
  for (const word of leaving)
    expect([word, await count(word), await isStored(word)]).toEqual([word, 1, true]);

  world.edit(kept, { description: "manatee" });
  world.editNote(edited, "lemur");
  world.deleteNote(deleted);
  world.deleteItem(gone);
  await sync();
  for (const word of leaving)
    expect([word, await count(word), await isStored(word)]).toEqual([word, 0, false]);
  for (const word of ["walrus", "manatee", "lemur"]) expect(await count(word)).toBe(1);
});

test("an item that is back has its comments again", async () => {
  world.setRole(project, "guest");
  const issue = world.openIssue(project, { title: "Hidden", by: world.addUser({ username: "other" }) });
  world.comment(issue, { body: "pangolin", by: issue.author });
  for (const [confidential, hits] of [
    [false, 1],
    [true, 0],
    [false, 1],
  ]) {
    world.setConfidential(issue, confidential, { by: issue.author });
    await sync();
    expect(await count("pangolin")).toBe(hits);
  }
});

test("any batching of the same log gives the same rows, and totals that add up", async () => {
  const random = createRandom(7);
  for (let round = 0; round < 3; round++) {
    for (let step = 0; step < 25; step++) mutateRandomly(world, random);
    await sync();
  }
  const [{ tables }] = SEARCH_PROJECTIONS;
  const dump = (schema) =>
    mirror.db.read(schema, async (tx) => {
      const all = [];
      for (const { name } of tables) all.push(await tx.rows(`select t::text from ${name} t order by 1`));
      return all;
    });
  await mirror.engine.catchUp();
  for (const batchBytes of [20_000, 1 << 30]) {
    const { db, log } = mirror;
    await (
      await createLane({ db, log, schema: "again", projections: SEARCH_PROJECTIONS, batchBytes })
    ).advance();
    expect(await dump("again")).toEqual(await dump("labbook"));
  }
  expect(
    await mirror.rows("select sum(documents) as documents, sum(words) as words from search_totals"),
  ).toEqual(await mirror.rows("select count(*) as documents, sum(words) as words from search_documents"));
});

test("a search runs across blocks, also after one has lost a document", async () => {
  const busy = world.addProject({ path: "busy/thread" });
  const issue = world.openIssue(busy, { title: "Busy" });
  const notes = [world.comment(issue, { body: "tapir n0", thread: true })];
  while (notes.length < BLOCK_SIZE + 2) notes.push(world.reply(notes[0], { body: `tapir n${notes.length}` }));
  world.clock.advance(3_600_000);
  await mirror.sync({ projects: ["busy/thread"] }, { settings: { graphql: false } });
  world.deleteNote(notes[5]);
  world.clock.advance(3_600_000);
  await mirror.sync({ projects: ["busy/thread"] }, { settings: { graphql: false } });
  expect(await count("tapir")).toBe(BLOCK_SIZE + 1);
  for (const at of [4, 6, BLOCK_SIZE - 1, BLOCK_SIZE + 1]) {
    const { data } = await mirror.ask("search", { q: `"tapir n${at}"` });
    expect(data.map(({ note_id }) => note_id)).toEqual([notes[at].id]);
  }
});
