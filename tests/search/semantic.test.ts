import { afterAll, afterEach, describe, expect, test } from "vitest";
import { embedPending } from "../../queries/search/embed.ts";
import { createWorld } from "../../sandbox/index.ts";
import { createMirror } from "../support/mirror.ts";
import { refuse, replyWith, serveEmbedder } from "./stub-embedder.ts";

const world = createWorld();
const project = world.addProject({ path: "acme/api" });
const open = (title, description, labels = []) => world.openIssue(project, { title, description, labels });
open("Truck stalls uphill", "The engine coughs", ["bug", "fleet"]);
open("Car stalls uphill in rain", "The car engine coughs", ["bug", "weather"]);
open("Soup is cold", "It stalls the kitchen");
const talk = open("Plan the lunch", "Which bread or cake?");
const COMMENTS = [
  "bread for lunch",
  "a storm of fog",
  "cake, as planned for lunch",
  "soup",
  "soup in the rain",
  "snow",
  "fog",
];
const notes = COMMENTS.map((body) => world.comment(talk, { body }));
world.close(talk);
world.openMergeRequest(project, {
  title: "Report",
  description: `${"Filler words. ".repeat(90)}\n\nA van in snow`,
});

const stub = await serveEmbedder();
const mirror = await createMirror(world, { settings: { embedderUrl: stub.url, embedderModel: "stub" } });
await mirror.sync({ projects: ["acme/api"] });
afterAll(() => Promise.all([mirror.close(), stub.close()]));
afterEach(() => {
  stub.answer = undefined;
});

const search = (input) => mirror.ask("search", { q: "truck stalls", type: ["issue", "mr"], ...input });
const refs = ({ data }) => data.map(({ ref }) => ref.replace("acme/api", ""));
const warned = ({ meta }) => meta.warnings.join(" ");

describe("without an embedder", () => {
  test("search is lexical, and warns if more was asked for", async () => {
    const [plain, hybrid] = [await search({}), await search({ mode: "hybrid" })];
    expect(hybrid.data).toEqual(plain.data);
    expect(warned(plain)).toBe("");
    expect(warned(hybrid)).toMatch(/No embedder is set\. This answer is lexical/);
  });

  test("related goes by words, and names the shared labels", async () => {
    const answer = await mirror.ask("related", { q: "acme/api#1" });
    expect(refs(answer)).toEqual(["#2", "#3"]);
    expect(answer.data[0]).toMatchObject({ mode: "lexical", kind: "issue", shared_labels: ["bug"] });
    expect(warned(answer)).toBe("");
    expect((await mirror.ask("related", { ref: "acme/api#1" })).data).toEqual(answer.data);
  });

  test("related warns when even the best is a poor match", async () => {
    const answer = await mirror.ask("related", { q: "kitchen sink taps leak badly overnight" });
    expect(refs(answer)).toEqual(["#3"]);
    expect(warned(answer)).toMatch(/poor match/);
  });

  test("drift goes by words, and says so", async () => {
    const answer = await mirror.ask("drift", { ref: "issue:4" });
    expect(answer.data).toMatchObject({ mode: "lexical", drift_point: { note_id: notes[1].id } });
    expect(answer.data.comments.map(({ similarity }) => similarity > 0)).toEqual(
      COMMENTS.map((body) => body.includes("lunch")),
    );
    expect(warned(answer)).toMatch(/lexical/);
  });
});

describe("with an embedder", () => {
  test("search stays lexical until something is embedded", async () => {
    mirror.settings.embedder = "endpoint";
    const answer = await search({ explain: true });
    expect(answer.data[0].explain).toMatchObject({ lexical_rank: 1, semantic_rank: null });
    expect(warned(answer)).toMatch(/Nothing is embedded with stub yet/);
    await embedPending({ db: mirror.db, settings: mirror.settings });
  });

  test("semantic search ranks by the cosine of the nearest piece", async () => {
    const answer = await search({ mode: "semantic", limit: 3 });
    expect(refs(answer)).toEqual(["#1", "#2", "!1"]);
    for (const [at, cosine] of [1, 2 / Math.sqrt(5), Math.SQRT1_2].entries())
      expect(answer.data[at].score).toBeCloseTo(cosine, 2);
    expect(warned(answer)).toBe("");
  });

  test("hybrid is the default, and sums reciprocal ranks", async () => {
    const { data, meta } = await search({ explain: true, total: true });
    const ranks = data.map(({ ref, explain }) => [
      ref.slice(-2),
      explain.lexical_rank,
      explain.semantic_rank,
    ]);
    expect(ranks).toEqual([
      ["#1", 1, 1],
      ["#2", 2, 2],
      ["#3", 3, null],
      ["!1", null, 3],
    ]);
    for (const [at, sum] of [2 / 61, 2 / 62, 1 / 63, 1 / 63].entries())
      expect(data[at].score).toBeCloseTo(sum, 5);
    expect(meta.total).toBe(4);
  });

  test("filters, exclusions and phrases hold for hits by meaning too", async () => {
    expect(refs(await search({ q: "van", type: "issue" }))).toEqual(["#1", "#2"]);
    expect(refs(await search({ q: "van", label: "weather" }))).toEqual(["#2"]);
    expect(refs(await search({ q: "truck -rain" }))).toEqual(["#1", "!1"]);
    expect(stub.requests.at(-1).input).toEqual(["truck"]);
    expect(refs(await search({ q: '"truck stalls"' }))).toEqual(["#1"]);
  });

  test.each([
    [() => refuse(503, "loading"), /answered 503: loading\. This answer is lexical/],
    [() => replyWith([[1, 0]]), /2 dimensions.*This answer is lexical/],
  ])("an embedder that fails gives a lexical answer and a warning", async (reply, warning) => {
    stub.answer = reply;
    const answer = await search({});
    expect(answer.data).toEqual((await search({ mode: "lexical" })).data);
    expect(warned(answer)).toMatch(warning);
  });

  test("related goes by meaning too, for an item without asking the embedder", async () => {
    stub.answer = () => refuse(503, "down");
    const answer = await mirror.ask("related", { q: "issue:1", limit: 2 });
    expect(refs(answer)).toEqual(["#2", "!1"]);
    expect(answer.data[0]).toMatchObject({ mode: "hybrid", shared_labels: ["bug"] });
    // It shares no word, so its score is half its cosine.
    expect(answer.data[1].score).toBeCloseTo(Math.SQRT1_2 / 2, 2);
    stub.answer = undefined;
    expect(refs(await mirror.ask("related", { q: "cake", state: "opened", limit: 1 }))).toEqual(["#3"]);
    expect(warned(await mirror.ask("related", { q: "cake", label: "bug" }))).toMatch(/poor match/);
  });

  test("drift is the first of three comments in a row whose mean is below 0.4", async () => {
    // The similarities are 1, 0, 1, 1, 0.71, 0, 0, so the means are 0.67, 0.67, 0.9, 0.57, 0.24.
    const driftAt = async (threshold) => (await mirror.ask("drift", { ref: "issue:4", threshold })).data;
    const { comments, drift_point, mode, threshold } = await driftAt(undefined);
    expect([mode, threshold]).toEqual(["semantic", 0.4]);
    expect(comments.map(({ similarity }) => similarity)).toEqual(
      [1, 0, 1, 1, Math.SQRT1_2, 0, 0].map((cosine) => expect.closeTo(cosine)),
    );
    expect(drift_point).toMatchObject({ note_id: notes[4].id, mean: 0.2357 });
    expect((await driftAt(0.6)).drift_point.note_id).toBe(notes[3].id);
    expect((await driftAt(0.2)).drift_point).toBeNull();
    expect(warned(await mirror.ask("drift", { ref: "issue:1" }))).toMatch(/takes 3 comments/);
  });

  test("an edited text is no longer found by its old meaning, and new ones are said to be missing", async () => {
    world.editNote(notes[5], "van");
    world.comment(talk, { body: "one more" });
    world.clock.advance(3_600_000);
    await mirror.sync();
    const byMeaning = (q) => search({ q, type: "note", explain: true });
    const answer = await byMeaning("rain");
    expect(answer.data.map(({ note_id }) => note_id)).not.toContain(notes[5].id);
    expect(warned(answer)).toMatch(/not be embedded yet/);
    await embedPending({ db: mirror.db, settings: mirror.settings });
    expect((await byMeaning("truck")).data.map(({ note_id }) => note_id)).toEqual([notes[5].id]);
  });
});
