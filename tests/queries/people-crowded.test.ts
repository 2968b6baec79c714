// me and who look at someone's newest items first. Here none of those belongs in the answer.
import { afterAll, expect, test } from "vitest";
import { createStage } from "./story-stage.ts";

const stage = createStage();
const { world, app, ana, ben, on } = stage;
const me = world.viewer;
const issue = (title) => world.openIssue(app, { title, by: ana, assignees: [me] });

for (const [at, title] of ["oldest", "old"].entries()) {
  const item = on(25 - at, () => issue(title));
  on(20 - at, () => world.comment(item, { body: title, by: ben, thread: true }));
}
for (let at = 0; at < 60; at++) {
  const item = on(5, () => issue(`new ${at}`), at);
  if (at % 6 === 0) continue;
  on(4, () => world.comment(item, { body: "Closing this.", by: ben, thread: true }), at);
  on(3, () => world.close(item), at);
}
const mirror = await stage.mirror();
afterAll(() => mirror.close());

const first = async (query, input) => (await mirror.ask(query, { ...input, limit: 1 })).data;

test("an old item that needs attention comes before many new ones that do not", async () => {
  expect((await first("me", { issues: true })).issues).toMatchObject([{ title: "old" }]);
});

test("activity in an earlier span is found behind many items that changed later", async () => {
  const { activity } = await first("me", { activity: true, until: "10d" });
  expect(activity).toMatchObject([{ title: "old", type: "comment" }]);
});

test("an old open thread is found behind many newer ones on closed items", async () => {
  expect(JSON.stringify(await first("who", { target: "@ben" }))).toContain('"excerpt":"old"');
});
