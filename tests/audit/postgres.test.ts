import { expect, onTestFinished, test } from "vitest";
import { redact } from "../../producers/redact.ts";
import { createWorld } from "../../sandbox/index.ts";
import { createMirror } from "../support/mirror.ts";
import { freshDatabaseUrl, lacksPostgres, runSql } from "../support/servers/postgres.ts";

test.skipIf(lacksPostgres())("a redaction takes the text out of every schema on PostgreSQL", async () => {
  const world = createWorld();
  const issue = world.openIssue(world.addProject({ path: "acme/api" }), { title: "Staging is down" });
  const note = world.comment(issue, { body: "The password is hunter2xyz." });
  const databaseUrl = await freshDatabaseUrl();
  const mirror = await createMirror(world, { settings: { databaseUrl } });
  onTestFinished(mirror.close);
  async function tablesWithSecret() {
    await mirror.engine.catchUp();
    const everyRow = "query_to_xml(format('select * from %I.%I', schemaname, tablename), true, true, '')";
    return runSql(
      databaseUrl,
      `select tablename from pg_tables where schemaname like 'labbook%' and ${everyRow}::text like '%hunter2xyz%'`,
    );
  }
  await mirror.sync({ projects: ["acme/api"] });
  await mirror.engine.createSnapshot({ name: "early", at: "run:1" });
  await mirror.engine.finishSnapshot("early");
  expect(await tablesWithSecret()).not.toEqual([]);

  await redact({ note: note.id }, { ...mirror, withReaderClosed: (work) => work() });
  expect(await tablesWithSecret()).toEqual([]);
  expect((await mirror.ask("notes")).data).toMatchObject([{ body: "[redacted]" }]);
});
