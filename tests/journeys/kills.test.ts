// LABBOOK_TEST_KILLS=200 runs the full count.
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { holds } from "../../log/event-log.ts";
import { createFileLog } from "../../log/file/file-log.ts";
import { createRandom, createWorld, generate, mutateRandomly, serveSandbox } from "../../sandbox/index.ts";
import { eventually } from "../support/servers/process.ts";
import { seedDatabase } from "../support/template.ts";
import { createHome } from "./setup.ts";

const KILLS = Number(process.env.LABBOOK_TEST_KILLS ?? 3);
/** A fresh mirror after so many keeps each check quick. */
const KILLS_A_MIRROR = 21;

async function createSubject(seed) {
  const world = createWorld();
  const [project] = generate(world, { seed, issues: 6, mergeRequests: 3, notes: 30 });
  const gitlab = await serveSandbox(world);
  const user = await createHome({ GITLAB_URL: gitlab.url, GITLAB_TOKEN: gitlab.token, LABBOOK_DAEMON: "0" });
  onTestFinished(() => user.remove().then(gitlab.close));
  await user.run(["sync", "--group", "acme", "--no-wait"]);
  return { world, project, gitlab, user, log: createFileLog({ folder: join(user.home, "log") }) };
}

/** Each gives a command, and what to wait for before the kill. Start-up takes most of a command's time, so they wait that out. */
const COMMANDS = {
  async sync({ world, gitlab }, random) {
    for (let change = 0; change < 8; change++) mutateRandomly(world, random);
    world.clock.advance(2 * 86_400_000);
    const at = gitlab.requests.length + random.int(1, 25);
    return [["sync", "--full"], () => gitlab.requests.length >= at, random.pick([10, 10, 1500])];
  },
  async rebuild({ user }) {
    const marker = join(user.home, "cache", "db", "postmaster.pid");
    rmSync(marker, { force: true });
    return [["rebuild"], () => existsSync(marker), 1200];
  },
  async redact({ world, project, user, log }, random) {
    const issue = world.openIssue(project, { title: "Cannot sign in" });
    const note = world.comment(issue, { body: `The password is hunter${random.int(1e8, 1e9)}` });
    await user.run(["sync", "--no-wait"]);
    const at = (await log.head()).position + random.int(1, 2);
    return [
      ["redact", "--note", String(note.id), "--yes"],
      async () => (await log.head()).position >= at,
      random.pick([10, 80, 400]),
    ];
  },
};

test(`${KILLS} kills at random moments lose no event, and leave the log and the tables sound`, {
  timeout: KILLS * 120_000,
}, async () => {
  const killed = { sync: 0, rebuild: 0, redact: 0 };
  let subject;
  for (let round = 0; Object.values(killed).reduce((a, b) => a + b) < KILLS; round++) {
    if (round % KILLS_A_MIRROR === 0) subject = await createSubject(round + 1);
    const { user, log } = subject;
    const random = createRandom(round + 1);
    const name = Object.keys(killed).toSorted((a, b) => killed[a] - killed[b])[0];
    const [args, isUnderWay, withinMs] = await COMMANDS[name](subject, random);
    const { child, done } = user.start(args);
    await eventually(async () => child.exitCode !== null || (await isUnderWay()));
    await sleep(random.int(0, withinMs));
    const seen = await log.head();
    child.kill("SIGKILL");
    if ((await done).signal === "SIGKILL") killed[name]++;

    const context = `round ${round}, ${name}`;
    expect(await holds(log, seen), context).toBe(true);
    expect(await user.run(["log", "verify"]), context).toMatchObject({ code: 0 });
    // Only to save the six seconds that creating a database takes.
    if (!existsSync(join(user.home, "cache", "db"))) await seedDatabase(user.home);
    expect(await user.run(["rebuild", "--check"]), context).toMatchObject({ code: 0 });
  }
  if (process.env.LABBOOK_TEST_KILLS) console.log(killed);
});
