import { execFile } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { cliEnv } from "../support/cli.ts";
import { seedDatabase } from "../support/template.ts";

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const FILES = ["hadoop.json", "hadoop-duplicates.json"].map((name) =>
  pathOf(`../../../shared/search/${name}`),
);

test("lexical search finds as many of Hadoop's duplicate reports as SQLite's BM25", async ({
  skip,
  onTestFinished,
}) => {
  skip(!FILES.every(existsSync), "The reports are not in ../shared/search.");
  const home = mkdtempSync(join(tmpdir(), "labbook-"));
  onTestFinished(() => rmSync(home, { recursive: true, force: true }));
  await seedDatabase(home);
  const args = [pathOf("../../dist/bench/search-quality.js"), ...FILES, "--keep", home];
  const { stdout } = await promisify(execFile)(process.execPath, args, { env: cliEnv(home) });
  expect(Number(/search lexical +(\d+) of 126/.exec(stdout)[1])).toBeGreaterThanOrEqual(92);
});
