// A real PostgreSQL: the one in LABBOOK_TEST_POSTGRES, else a throwaway one from the installed binaries.
import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { chownSync, existsSync, mkdtempSync, readdirSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import pg from "pg";
import { freePort, lacking, runServer } from "./process.ts";

const DEBIAN = "/usr/lib/postgresql";
const BINARIES = [
  ...(existsSync(DEBIAN) ? readdirSync(DEBIAN).map((version) => join(DEBIAN, version, "bin")) : []).reverse(),
  ...(process.env.PATH ?? "").split(delimiter),
].find((folder) => existsSync(join(folder, "initdb")));

const MISSING =
  "no PostgreSQL. Install its server package, or set LABBOOK_TEST_POSTGRES to a superuser's URL.";

export const lacksPostgres = () =>
  lacking(process.env.LABBOOK_TEST_POSTGRES || BINARIES ? undefined : MISSING);

/** PostgreSQL refuses to run as root. */
function unprivileged() {
  if (process.getuid?.() !== 0) return undefined;
  const id = (flag) => Number(execFileSync("id", [flag, "nobody"]));
  return { uid: id("-u"), gid: id("-g") };
}

export async function startPostgres() {
  if (!BINARIES) throw new Error(MISSING);
  const user = unprivileged();
  const folder = mkdtempSync(join(tmpdir(), "labbook-postgres-"));
  const [data, passwordFile] = [join(folder, "data"), join(folder, "password")];
  const password = randomBytes(12).toString("hex");
  writeFileSync(passwordFile, password, { mode: 0o600 });
  if (user) for (const path of [folder, passwordFile]) chownSync(path, user.uid, user.gid);
  const access = ["-U", "labbook", "--pwfile", passwordFile, "--auth", "scram-sha-256"];
  const options = { cwd: "/", ...user };
  execFileSync(
    join(BINARIES, "initdb"),
    [data, ...access, "-E", "UTF8", "--no-locale", "--no-sync"],
    options,
  );
  const port = await freePort();
  const command = [
    join(BINARIES, "postgres"),
    "-D",
    data,
    "-F",
    "-h",
    "127.0.0.1",
    "-p",
    `${port}`,
    "-k",
    "",
  ];
  const { stop } = await runServer({ command, folder, ready: /ready to accept conn/, signal: "QUIT", user });
  return { url: `postgres://labbook:${password}@127.0.0.1:${port}/postgres`, stop };
}

/** Runs one statement as the database's owner would, outside labbook. */
export async function runSql(url, text) {
  const client = new pg.Client(url);
  await client.connect();
  return (await client.query(text).finally(() => client.end())).rows;
}

let shared: Promise<string> | undefined;

/** An empty database, by default in PGlite's locale. Its server starts on first use and ends with this process. */
export async function freshDatabaseUrl(locale = "encoding 'UTF8' lc_collate 'C' lc_ctype 'C.UTF-8'") {
  const named = process.env.LABBOOK_TEST_POSTGRES;
  shared ??= named ? Promise.resolve(named) : startPostgres().then(({ url }) => url);
  const url = new URL(await shared);
  const name = `labbook_test_${randomBytes(6).toString("hex")}`;
  await runSql(url.href, `create database ${name} template template0 ${locale}`);
  url.pathname = name;
  return url.href;
}
