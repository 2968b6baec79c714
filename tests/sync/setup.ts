// Mirrors for the tests of one file, which take turns at one database.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, onTestFinished } from "vitest";
import { EMPTY_HEAD } from "../../log/line.ts";
import { LIVE_SCHEMA } from "../../projections/database/database.ts";
import { openEmbedded } from "../../projections/database/pglite.ts";
import { PROJECTIONS } from "../../projections/models/index.ts";
import { createTables, readCheckpoints } from "../../projections/schema.ts";
import { createEngine } from "../../queries/engine.ts";
import { createWorld } from "../../sandbox/index.ts";
import { createWriterOnly } from "../support/mirror.ts";
import { besideTruth } from "../support/mirrored-truth.ts";
import { seedDatabase } from "../support/template.ts";

export const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];

export const API = { projects: ["acme/api"] };

let opened = null;

async function openDatabase() {
  const home = mkdtempSync(join(tmpdir(), "labbook-"));
  return { home, db: await openEmbedded({ folder: await seedDatabase(home), notice() {} }) };
}

/** The file's database, with the projections' tables empty. Emptying them is cheaper than making them. */
export async function emptyDatabase(projections) {
  opened ??= openDatabase();
  const { db } = await opened;
  await db.write(LIVE_SCHEMA, async (tx) => {
    const tables = (await readCheckpoints(tx)).flatMap((each) => each.tables);
    if (tables.length === 0) return createTables(tx, LIVE_SCHEMA, projections, 0);
    await tx.exec(tables.map((table) => `delete from ${table};`).join(""));
    await tx.rows("update checkpoints set position = 0, hash = $1", [EMPTY_HEAD.hash]);
  });
  return db;
}

afterAll(async () => {
  if (!opened) return;
  const { home, db } = await opened;
  opened = null;
  await db.close();
  rmSync(home, { recursive: true });
});

/** `acme/api` with so many items, each with one comment, a minute apart and the last an hour ago. */
export function worldWith({ issues = 2, mrs = 1, path = "acme/api", visibility = "private" } = {}) {
  const world = createWorld();
  const project = world.addProject({ path, visibility });
  const open = (count, create) =>
    Array.from({ length: count }, (_, at) => {
      const item = create(project, { title: `Item ${at + 1}` });
      world.comment(item, { body: `Comment on item ${at + 1}` });
      world.clock.advance(MINUTE);
      return item;
    });
  const made = { issues: open(issues, world.openIssue), mrs: open(mrs, world.openMergeRequest) };
  world.clock.advance(HOUR);
  return { world, project, ...made };
}

export async function allEvents(log) {
  const events = [];
  for await (const chunk of log.read(1)) events.push(...chunk);
  return events;
}

/** The database is opened at the first question. Set `intercept` on the result to change GitLab's replies. */
export async function mirrorOf(world, { settings = {}, sandbox = {} } = {}) {
  const intercept = (request, answer) => mirror.intercept?.(request, answer);
  const writer = await createWriterOnly(world, { settings, sandbox: { intercept, ...sandbox } });
  let reader = null;
  async function openReader() {
    const db = { ...(await emptyDatabase(PROJECTIONS)), close: async () => {} };
    return { db, engine: createEngine({ ...writer, db, notice() {}, now: () => world.clock.now() }) };
  }
  const read = () => (reader ??= openReader());
  async function closeReader() {
    await (await reader)?.engine.close();
    reader = null;
  }
  onTestFinished(async () => {
    await closeReader();
    await writer.close();
  });

  const mirror = {
    ...writer,
    intercept: undefined,
    /** Frees the database for another mirror. */
    closeReader,
    ask: async (query, input = {}) => (await read()).engine.ask({ query, input, waitMs: null }),
    async rows(text) {
      const { db, engine } = await read();
      await engine.catchUp();
      return db.read(LIVE_SCHEMA, (tx) => tx.rows(text));
    },
    async expectTruth(options = {}) {
      const graphql = sandbox.graphql !== false && settings.graphql !== false;
      const [held, expected] = await besideTruth(mirror.rows, world, { graphql, ...options });
      expect(held).toEqual(expected);
    },
    /** What `status` says of each kind of a project. */
    async kinds(project = "acme/api") {
      const { data } = await mirror.ask("status", { project });
      return Object.fromEntries(data.projects[0].kinds.map((each) => [each.kind, each]));
    },
    /** Syncs, and adds the requests that it sent to the report. */
    async sync(request = {}, options = {}) {
      const before = writer.gitlab.requests.length;
      return { ...(await writer.sync(request, options)), sent: writer.gitlab.requests.slice(before) };
    },
  };
  return mirror;
}

export const reply = (status, body, headers = {}) =>
  typeof body === "string"
    ? { status, body, headers: { "content-type": "text/html", ...headers } }
    : { status, body: JSON.stringify(body), headers };

/** GitLab's own reply, with its JSON changed. */
export async function altered(answer, change) {
  const own = await answer();
  const json = JSON.parse(own.body);
  return { ...own, body: JSON.stringify(change(json) ?? json) };
}

export const isList = ({ path }) => /\/(issues|merge_requests)$/.test(path);

/** A log whose writer dies, as by kill -9, at the append for which `isFatal` first says so. */
export function dyingLog(log, isFatal, { isStored = false } = {}) {
  async function openWriter(wait) {
    const writer = await log.openWriter(wait);
    let isDead = false;
    async function append(drafts) {
      if (!isDead && !isFatal(drafts)) return writer.append(drafts);
      const isLast = !isDead;
      isDead = true;
      if (isLast && isStored) await writer.append(drafts);
      throw new Error("killed");
    }
    return { ...writer, append };
  }
  return { ...log, openWriter };
}
