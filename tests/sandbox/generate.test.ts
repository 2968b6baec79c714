import { expect, test } from "vitest";
import { createRandom, createWorld, generate, mutateRandomly, truth } from "../../sandbox/index.ts";

function generated(options) {
  const world = createWorld();
  generate(world, options);
  return world;
}

test.each([
  [1, 0, 0],
  [0, 1, 500],
  [40, 20, 1],
  [40, 20, 333],
])("%i issues, %i MRs and %i notes come out exactly, for any seed", (issues, mergeRequests, notes) => {
  for (let seed = 0; seed < 10; seed++) {
    const made = truth(generated({ seed, projects: 3, issues, mergeRequests, notes }));
    expect(made.items.filter((item) => item.type === "issue")).toHaveLength(issues);
    expect([made.items.length, made.notes.length]).toEqual([issues + mergeRequests, notes]);
  }
});

test("the seed decides everything", () => {
  const made = (seed) => truth(generated({ seed, issues: 20, mergeRequests: 10, notes: 100 }));
  expect(made(1)).toEqual(made(1));
  expect(made(1)).not.toEqual(made(2));
});

test("the spread is realistic, and history ends an hour before an unmoved clock", () => {
  const world = generated({ issues: 2000, mergeRequests: 1000, notes: 10_000 });
  const [project] = world.projects.values();
  const issues = [...project.issues.byIid.values()];
  const items = [...issues, ...project.mergeRequests.byIid.values()];
  const threads = items.flatMap((item) => item.discussions);
  const notes = threads.flatMap((thread) => thread.notes);
  const share = (rows, matches) => rows.filter(matches).length / rows.length;
  expect(notes.length / threads.length).toBeCloseTo(1.3, 1);
  expect(share(notes, (note) => note.discussion.position)).toBeCloseTo(1 / 9, 1);
  expect(share(items, (item) => item.state !== "opened")).toBeCloseTo(0.8, 1);
  expect(share(items, (item) => item.labels.length)).toBeCloseTo(0.6, 1);
  expect(share(items, (item) => item.milestone)).toBeCloseTo(0.3, 1);
  expect(share(issues, (issue) => issue.links.length)).toBeCloseTo(0.1, 1);
  expect(world.clock.micros()).toBe(createWorld().clock.micros());
  const latest = Math.max(...[...items, ...notes].map((row) => row.updatedAt));
  expect(latest).toBeLessThan(world.clock.micros() - 3_600_000_000);
});

test("impossible sizes are refused", () => {
  expect(() => generated({ notes: 5 })).toThrow("Notes need an item");
  expect(() => generated({ issues: -1 })).toThrow("issues must be a whole number");
});

test("random mutations are repeatable, even from an empty world", () => {
  function run(world) {
    const random = createRandom(7);
    return [Array.from({ length: 600 }, () => mutateRandomly(world, random)), truth(world)];
  }
  const start = () => generated({ projects: 2, issues: 10, mergeRequests: 10, notes: 40 });
  expect(run(start())).toEqual(run(start()));
  expect(run(createWorld())[0].every((line) => /^[a-z][^\n]+$/.test(line))).toBe(true);
});
