// A small GitLab whose history is written by age in days, so that expected values follow from the rules.
import { expect } from "vitest";
import { QUERIES } from "../../queries/index.ts";
import { createWorld } from "../../sandbox/index.ts";
import { createMirror } from "../support/mirror.ts";

export const MINUTE = 60_000;
export const DAY = 1440 * MINUTE;
export const LONG = "This comment is long enough to be a review.";

const NOW = Date.parse("2026-06-01T12:00:00Z");

export const daysAgo = (days, minutesLater = 0) =>
  new Date(Math.round(NOW - days * DAY + minutesLater * MINUTE)).toISOString();

export function createStage() {
  const world = createWorld({ now: daysAgo(1000) });
  const [ana, ben, cy] = ["ana", "ben", "cy"].map((username) => world.addUser({ username }));
  const [app, lib] = ["acme/app", "acme/lib"].map((path) => world.addProject({ path }));
  return {
    world,
    app,
    lib,
    ana,
    ben,
    cy,
    /** Acts so many days ago, and so many minutes after that. */
    on(days, act, minutesLater = 0) {
      world.clock.set(daysAgo(days, minutesLater));
      return act();
    },
    /** Syncs an hour after the last act. Queries are asked at age 0. */
    async mirror(options = {}) {
      world.clock.set(daysAgo(0, 60));
      const mirror = await createMirror(world, { now: () => new Date(NOW), ...options });
      await mirror.sync({ groups: ["acme"] });
      return mirror;
    },
  };
}

/** Asks a query, and holds its answer against its output schema: no field missing, none besides. */
export async function askChecked(mirror, name, input) {
  const answer = await mirror.ask(name, input);
  expect(QUERIES.find((query) => query.name === name).output.parse(answer.data)).toEqual(answer.data);
  return answer;
}
