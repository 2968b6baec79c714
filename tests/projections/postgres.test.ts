import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { loadSettings } from "../../base/settings.ts";
import { excludeReads, STATE_SCHEMA } from "../../projections/database/database.ts";
import { openDatabase } from "../../projections/database/open.ts";
import { freshDatabaseUrl, lacksPostgres, runSql } from "../support/servers/postgres.ts";
import { eventually, freePort } from "../support/servers/process.ts";
import { seedDatabase } from "../support/template.ts";

const home = mkdtempSync(join(tmpdir(), "labbook-database-"));
afterAll(() => rmSync(home, { recursive: true }));
const noPostgres = lacksPostgres();

const open = (databaseUrl, flags = {}) =>
  openDatabase(loadSettings({ home, databaseUrl, ...flags }, {}), () => {});
const select = (db, text, params = []) => db.read("public", (tx) => tx.rows(text, params));
const execute = (db, text) => db.write("public", (tx) => tx.exec(text));

describe.each(noPostgres ? ["PGlite"] : ["PGlite", "PostgreSQL"])("the contract, on %s", (engine) => {
  let db: Awaited<ReturnType<typeof open>>;
  beforeAll(async () => {
    if (engine === "PGlite") await seedDatabase(home);
    db = await open(engine === "PGlite" ? undefined : await freshDatabaseUrl());
    expect([db.shared, await db.lead()]).toEqual([engine === "PostgreSQL", true]);
    return () => db.close();
  });

  test("values come back as JavaScript's own, also inside arrays", async () => {
    const time = "2024-03-01T10:00:00.120Z";
    const values = [
      ["bigint", 2 ** 53 - 1],
      ["numeric", 1.5],
      ["date", "2024-02-29"],
      ["timestamptz", time],
      ["text", 'é "{,}" \\ NULL'],
      ["boolean", false],
      ["jsonb", { list: [1, null] }],
    ];
    for (const [type, value] of values) {
      const text = `select $1::${type} as one, array[$1::${type}, null] as many`;
      expect(await select(db, text, [value])).toEqual([{ one: value, many: [value, null] }]);
    }
    const lists = [[1, 2 ** 40], ["a,b", '"'], [time]];
    const text = "select $1::bigint[] as ids, $2::text[] as names, $3::timestamptz[] as times";
    expect(Object.values((await select(db, text, lists))[0])).toEqual(lists);
  });

  test("parameters arrive whole, whatever they hold", async () => {
    const texts = ["", "NULL", "null", " a ", "\\", '"', "{1}", "a\nb", "🧪", null];
    const text =
      "select $1::text[] as texts, $2::int[] as none, $3::timestamptz as time, $4::text as nothing";
    expect(await select(db, text, [texts, [], new Date(0), undefined])).toEqual([
      { texts, none: [], time: "1970-01-01T00:00:00.000Z", nothing: null },
    ]);
    const long = "é".repeat(3 << 20);
    expect((await select(db, "select $1::text as long", [long]))[0].long === long).toBe(true);
  });

  test("a look-up follows its schema, outlasts a failure, and sees a table that was replaced", async () => {
    const lookUp = (schema, id, text = "select * from looked where id = $1") =>
      db.read(schema, (tx) => tx.rows(text, [id], "look-up"));
    await execute(db, "create schema one; create table one.looked as select 1 as id, 'one' as name");
    await execute(db, "create schema two; create table two.looked as select 1 as id, 2 as size");
    expect(await lookUp("one", 1)).toEqual([{ id: 1, name: "one" }]);
    expect(await lookUp("two", 1)).toEqual([{ id: 1, size: 2 }]);
    await expect(lookUp("one", "x")).rejects.toMatchObject({ code: "22P02" });
    await expect(lookUp("one", 1, "select * from absent where id = $1")).rejects.toMatchObject({
      code: "42P01",
    });
    expect(await lookUp("one", 2)).toEqual([]);
    await execute(db, "drop table one.looked; alter table two.looked set schema one");
    expect(await lookUp("one", 1)).toEqual([{ id: 1, size: 2 }]);
    // More statements than plans are kept, twice over.
    for (let turn = 0; turn < 240; turn++) {
      const n = turn % 120;
      expect(await lookUp("one", 1, `select ${n} + $1::int as n`)).toEqual([{ n: n + 1 }]);
    }
  });

  test("text sorts by code point, and every alphabet has letter case", async () => {
    expect(await select(db, "select 'B' < 'a' as sorted, lower('ÉЖ')")).toEqual([
      { sorted: true, lower: "éж" },
    ]);
  });

  test("a write commits whole or not at all, copies included", async () => {
    await execute(db, "create table copied (id bigint primary key, body text)");
    const copy = (...loads) =>
      db.write("public", async (tx) => {
        for (const lines of loads) await tx.copy("copied (id, body)", lines);
      });
    await expect(copy("9\tx\n", "9\ty\n")).rejects.toMatchObject({ code: "23505" });
    await copy("1\ta\\tb 🧪\n2\t\\N\n", "");
    expect(await select(db, "select * from copied order by id")).toEqual([
      { id: 1, body: "a\tb 🧪" },
      { id: 2, body: null },
    ]);
  });

  test("a read changes nothing, and takes one statement", async () => {
    await expect(select(db, "create table sneaked ()")).rejects.toMatchObject({ code: "25006" });
    await expect(select(db, "select 1; select 2")).rejects.toMatchObject({ code: "42601" });
    await expect(select(db, "select * from absent")).rejects.toMatchObject({ code: "42P01" });
  });

  test("state transactions take turns", async () => {
    const increment = async (tx) => {
      await tx.exec("create table if not exists counter as select 0 as n");
      const [{ n }] = await tx.rows("select n from counter");
      await tx.rows("update counter set n = $1", [n + 1]);
    };
    await Promise.all(Array.from({ length: 30 }, () => db.writeState(increment)));
    expect(await db.read(STATE_SCHEMA, (tx) => tx.rows("select n from counter"))).toEqual([{ n: 30 }]);
  });
});

describe.skipIf(noPostgres)("PostgreSQL", () => {
  async function server(url, flags = {}) {
    const db = await open(url, flags);
    onTestFinished(() => db.close());
    return db;
  }
  const others = "from pg_stat_activity where datname = current_database() and pid <> pg_backend_pid()";
  const dropConnections = (url) => runSql(url, `select pg_terminate_backend(pid, 10000) ${others}`);

  test("one server leads, and the next takes over when it leaves", async () => {
    const url = await freshDatabaseUrl();
    const [first, second] = [await server(url), await server(url)];
    expect([await first.lead(), await second.lead(), await first.lead()]).toEqual([true, false, true]);
    await expect(execute(second, "create table t ()")).rejects.toMatchObject({ code: "BUSY" });
    await second.writeState((tx) => tx.exec("create table tokens ()"));
    await first.close();
    expect(await second.lead()).toBe(true);
  });

  test("a server that lost its connection cannot write, and is told before it leads again", async () => {
    const url = await freshDatabaseUrl();
    const [first, second] = [await server(url), await server(url)];
    await first.lead();
    const cutShort = first.write("public", async (tx) => {
      await tx.exec("create table lost (n int)");
      await dropConnections(url);
      await tx.copy("lost (n)", "1\n");
    });
    await expect(cutShort).rejects.toMatchObject({ code: "DATABASE_UNREACHABLE" });
    expect(await second.lead()).toBe(true);
    await expect(execute(first, "create table t ()")).rejects.toMatchObject({ code: "DATABASE_UNREACHABLE" });
    await second.close();
    expect([await first.lead(), await first.lead()]).toEqual([false, true]);
    await execute(first, "create table lost (); create table t ()");
  });

  test("reads go on after every connection was dropped", async () => {
    const url = await freshDatabaseUrl();
    const db = await server(url);
    const many = () => Promise.all(Array.from({ length: 25 }, () => select(db, "select 1 as n")));
    const before = await many();
    const cut = expect(select(db, "select pg_sleep(60)")).rejects.toMatchObject({
      code: "DATABASE_UNREACHABLE",
    });
    await eventually(async () => (await runSql(url, `select ${others} and wait_event = 'PgSleep'`)).length);
    await dropConnections(url);
    await cut;
    expect(await many()).toEqual(before);
  });

  test("a read sees one state while rows change and tables are replaced", async () => {
    const url = await freshDatabaseUrl();
    const db = await server(url);
    await db.lead();
    await execute(db, "create table a as select 1 as n; create table b as select 1 as n");
    let swap: Promise<void> | undefined;
    const seen = await db.read("public", async (tx) => {
      const rows = await tx.rows("select n from a");
      await execute(db, "update b set n = 2");
      swap = db.write("public", async (writing) => {
        await excludeReads(writing);
        await writing.exec("drop table b; create table b as select 3 as n");
      });
      await eventually(
        async () => (await runSql(url, `select ${others} and wait_event = 'advisory'`)).length,
      );
      return [...rows, ...(await tx.rows("select n from b"))];
    });
    await swap;
    expect([...seen, ...(await select(db, "select n from b"))]).toEqual([{ n: 1 }, { n: 1 }, { n: 3 }]);
  });

  test("a read is stopped at the query timeout, and a write is not", async () => {
    const db = await server(await freshDatabaseUrl(), { queryTimeout: "500ms" });
    await expect(select(db, "select pg_sleep(60)")).rejects.toMatchObject({ code: "TIMED_OUT" });
    await db.lead();
    expect(await db.write("public", (tx) => tx.rows("show statement_timeout"))).toEqual([
      { statement_timeout: "0" },
    ]);
  });

  test("a database whose locale would give other answers than PGlite's is pointed out", async () => {
    const notices = [];
    for (const databaseUrl of [
      await freshDatabaseUrl(),
      await freshDatabaseUrl("encoding 'UTF8' locale 'C'"),
    ]) {
      await (
        await openDatabase(loadSettings({ home, databaseUrl }, {}), (line) => notices.push(line))
      ).close();
    }
    expect(notices).toEqual([expect.stringContaining("letter case")]);
  });

  test("a database that cannot be used says why, and never shows the password", async () => {
    const url = await freshDatabaseUrl();
    const changed = (parts) => Object.assign(new URL(url), parts).href;
    const cases = [
      [changed({ port: await freePort() }), "DATABASE_UNREACHABLE", "ECONNREFUSED"],
      [changed({ password: "hunter2" }), "SETTINGS", "password authentication failed"],
      [changed({ pathname: "absent" }), "SETTINGS", '"absent" does not exist'],
      [await freshDatabaseUrl("encoding 'LATIN1' locale 'C'"), "SETTINGS", "in LATIN1"],
      [url.replace(/^postgres(ql)?/, "mysql"), "SETTINGS", "postgres://"],
      [url.replace("@", "/hunter2@"), "SETTINGS", "no URL"],
    ];
    for (const [wrong, code, cause] of cases) {
      const error = await open(wrong).catch((thrown) => thrown);
      expect(error).toMatchObject({ code, message: expect.stringContaining(cause) });
      expect(error.stack + JSON.stringify(error)).not.toMatch(new RegExp(`hunter2|${new URL(url).password}`));
    }
  });
});
