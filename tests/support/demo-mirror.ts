import { createDemo } from "../../sandbox/demo/index.ts";
import { createMirror } from "./mirror.ts";

/** The demo's story, synced chapter by chapter as runs 1 to 4. `afterRun` sees the mirror after each. */
export async function createDemoMirror(options = {}, afterRun = async (_mirror, _demo) => {}) {
  const demo = createDemo({ now: new Date("2026-06-15T12:00:00Z") });
  const mirror = await createMirror(demo.world, options);
  for (const chapter of demo.chapters) {
    chapter.play();
    await mirror.sync({ groups: [demo.group] });
    await afterRun(mirror, demo);
  }
  return { ...mirror, demo };
}
