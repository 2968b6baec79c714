// One home syncs into a real broker, and others follow it, all through the built CLI.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { loadSettings } from "../../base/settings.ts";
import { createKafkaLog } from "../../log/kafka/kafka-log.ts";
import { openPostgres } from "../../projections/database/postgres.ts";
import { createWorld, generate, serveSandbox } from "../../sandbox/index.ts";
import { readAll } from "../log/events.ts";
import { runCli, startCli } from "../support/cli.ts";
import { besideTruth } from "../support/mirrored-truth.ts";
import { findBroker, freshTopic } from "../support/servers/kafka.ts";
import { freshDatabaseUrl, lacksPostgres, runSql } from "../support/servers/postgres.ts";
import { eventually, freePort } from "../support/servers/process.ts";
import { seedDatabase } from "../support/template.ts";

const startBroker = await findBroker();
const LISTS = [
  "issues",
  "merge_requests",
  "discussions",
  "notes",
  "references",
  "labels",
  "milestones",
  "todos",
];

// The tests are the steps of one story, and run in order.
describe.skipIf(!startBroker || lacksPostgres())("a team's mirror", () => {
  const root = mkdtempSync(join(tmpdir(), "labbook-team-"));
  const world = createWorld();
  const [project] = generate(world, { projects: 2, issues: 40, mergeRequests: 15, notes: 200 });
  const running = [];
  const team = {};
  let beforeReply = async () => {};

  async function homeWith(env) {
    const home = mkdtempSync(join(root, "home-"));
    if (!env.LABBOOK_DATABASE_URL) await seedDatabase(home);
    return { home, env };
  }

  function start(args, place) {
    running.push(startCli(args, place));
    return running.at(-1);
  }

  async function succeed(args, place) {
    const { code, stderr, stdout } = await runCli(args, place);
    expect(code, stderr).toBe(0);
    return JSON.parse(stdout).data;
  }

  async function serve(place) {
    const port = await freePort();
    const server = start(["serve", "--port", `${port}`], place);
    const get = (path) => fetch(`http://127.0.0.1:${port}${path}`).then((reply) => reply.json());
    /** The answer, once this server has caught up with the log. */
    const ask = (path) =>
      eventually(async () => {
        if (server.child.exitCode !== null) throw new Error((await server.done).stderr);
        const answer = await get(`/v1/${path}`).catch(() => undefined);
        if (answer?.error && answer.error.code !== "NOT_READY") throw new Error(answer.error.message);
        return answer?.meta?.lag === 0 && answer;
      }, path);
    await ask("projects");
    return { ...server, ask };
  }

  /** What a topic holds, with nothing erased on the way out. */
  function storedAt(url) {
    const log = createKafkaLog(url, loadSettings({ home: root }, {}));
    return readAll(log).finally(log.close);
  }

  beforeAll(async () => {
    const [broker, database] = await Promise.all([startBroker(), freshDatabaseUrl()]);
    const gitlab = await serveSandbox(world, { intercept: () => beforeReply() });
    const token = { GITLAB_URL: gitlab.url, GITLAB_TOKEN: gitlab.token };
    const log = { LABBOOK_LOG: `kafka://${broker.address}/${freshTopic()}` };
    const shared = { ...log, LABBOOK_DATABASE_URL: database };
    Object.assign(team, {
      broker,
      gitlab,
      database,
      token,
      log,
      shared,
      syncer: await homeWith({ ...token, ...log }),
    });
  });

  afterAll(async () => {
    for (const { child } of running) child.kill("SIGKILL");
    await Promise.all([...running.map(({ done }) => done), team.gitlab?.close(), team.broker?.stop()]);
    rmSync(root, { recursive: true, force: true });
  });

  test("a sync goes on after the broker and the writer were killed in the middle of it", async () => {
    const args = ["sync", "--group", "acme", "--no-wait"];
    const killed = start(args, team.syncer);
    // GitLab keeps answering, so commits are under way when the broker dies.
    let seen = 0;
    await new Promise((resolve) => {
      beforeReply = async () => void (++seen === 40 && resolve());
    });
    await team.broker.kill?.();
    killed.child.kill("SIGKILL");
    expect((await killed.done).signal).toBe("SIGKILL");
    await team.broker.revive?.();
    expect(await succeed(args, team.syncer)).toMatchObject({ status: "succeeded" });
  });

  test("two empty homes with no token answer as a mirror on files does", async () => {
    const onFiles = await homeWith(team.token);
    await succeed(["sync", "--group", "acme", "--no-wait"], onFiles);
    const places = [onFiles, await homeWith(team.log), await homeWith(team.shared)];
    const [reference, embedded, postgres] = await Promise.all(places.map(serve));
    team.leader = postgres;

    // The two logs hold the same replies, in another order.
    const withoutPositions = ({ data }) =>
      JSON.stringify(data, (key, value) => (/position$/.test(key) ? undefined : value));
    for (const path of [
      ...LISTS.map((list) => `${list}?limit=500`),
      "counts",
      `projects/${project.id}/issues/1`,
    ]) {
      const [expected, first, second] = await Promise.all(
        [reference, embedded, postgres].map(({ ask }) => ask(path)),
      );
      expect(second.data, path).toEqual(first.data);
      expect(JSON.parse(withoutPositions(first)), path).toEqual(JSON.parse(withoutPositions(expected)));
    }
    expect((await postgres.ask("runs")).data.map(({ status }) => status)).toEqual([
      "succeeded",
      "interrupted",
    ]);
    const db = await openPostgres({ url: team.database, queryTimeoutMs: 60_000, notice() {} });
    const [held, truth] = await db.read("labbook", (tx) => besideTruth(tx.rows, world)).finally(db.close);
    expect(held).toEqual(truth);

    for (const { child } of [reference, embedded]) child.kill("SIGTERM");
    expect((await Promise.all([reference.done, embedded.done])).map(({ code }) => code)).toEqual([0, 0]);
  });

  test("a writer that a newer one has fenced stops with exit 7", async () => {
    const rival = await homeWith(team.syncer.env);
    let newer: Promise<unknown> | undefined;
    // GitLab answers the older writer's first request only once the newer one has come and gone.
    beforeReply = async () => {
      if (newer) return;
      newer = succeed(["sync", "--no-wait"], rival);
      await newer;
    };
    const older = await runCli(["sync", "--no-wait"], team.syncer);
    expect(await newer).toMatchObject({ status: "succeeded" });
    expect([older.code, older.error.message]).toEqual([
      7,
      expect.stringContaining("A newer writer has taken over"),
    ]);
  });

  test("a second server shares the database, and takes over when the first is killed", async () => {
    const standby = await serve(await homeWith(team.shared));
    const issue = project.issues.byIid.get(1);
    const retitle = async (title) => {
      world.clock.advance(3_600_000);
      world.edit(issue, { title });
      await succeed(["sync", "--no-wait"], team.syncer);
      expect((await standby.ask(`projects/${project.id}/issues/1`)).data.title).toBe(title);
    };
    await retitle("Projected by the first server");
    team.leader.child.kill("SIGKILL");
    await team.leader.done;
    await retitle("Projected by the second server");
    standby.child.kill("SIGTERM");
    await standby.done;
  });

  test("a database that holds another log is refused, and left as it is", async () => {
    const checkpoints = () => runSql(team.database, "select * from labbook.checkpoints order by 1");
    const before = await checkpoints();
    const stranger = await runCli(["issues"], await homeWith({ LABBOOK_DATABASE_URL: team.database }));
    expect(stranger.code, stranger.stderr).toBe(3);
    expect(await checkpoints()).toEqual(before);
  });

  test("a redaction hides text at once, and a copy through files to a new topic purges it", async () => {
    const secret = "Projected by the second server";
    const follower = await homeWith(team.shared);
    await succeed(["redact", "issue:1", "-p", `${project.id}`, "--yes"], follower);
    expect(
      JSON.stringify(await succeed(["history", "issue:1", "-p", `${project.id}`], follower)),
    ).not.toContain(secret);

    const [folder, topic] = [join(root, "copy"), `kafka://${team.broker.address}/${freshTopic()}`];
    const at = (log) => ({ home: team.syncer.home, env: { LABBOOK_LOG: log } });
    await succeed(["log", "copy", folder], team.syncer);
    await succeed(["log", "copy", topic], at(folder));
    const [before, after] = [await storedAt(team.log.LABBOOK_LOG), await storedAt(topic)];
    expect([before, after].map((events) => events.some(({ body }) => body?.includes(secret)))).toEqual([
      true,
      false,
    ]);
    const { position, hash } = before.at(-1);
    expect(await succeed(["log", "verify"], at(topic))).toMatchObject({ intact: true, position, hash });
  });
});
