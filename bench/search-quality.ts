/**
 * How often a search for a report's title has one of its duplicates among the first ten other issues.
 *
 *   node dist/bench/search-quality.js REPORTS.json DUPLICATES.json [--keep FOLDER]
 *
 * REPORTS has `issues` with `iid`, `title` and `description`; DUPLICATES maps an iid to its duplicates'.
 * With an embedder in the environment, the semantic and hybrid modes are measured too.
 */
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { z } from "zod";
import { loadSettings } from "../base/settings.ts";
import { createFileLog } from "../log/file/file-log.ts";
import { sync } from "../producers/sync.ts";
import { openDatabase } from "../projections/database/open.ts";
import { createEngine } from "../queries/engine.ts";
import { embedPending } from "../queries/search/embed.ts";
import { createWorld, serveSandbox } from "../sandbox/index.ts";

const DEPTH = 10;
const PROJECT = "bench/reports";

const { values, positionals } = parseArgs({ options: { keep: { type: "string" } }, allowPositionals: true });
if (positionals.length !== 2) throw new Error("Give two files: the reports, and their duplicates.");
const [reportsJson, duplicatesJson] = positionals.map((file) => JSON.parse(readFileSync(file, "utf8")));
const report = z.object({ iid: z.int(), title: z.string(), description: z.string().nullish() });
const reports = z.object({ issues: z.array(report) }).parse(reportsJson).issues;
const duplicates = z.record(z.string(), z.array(z.int())).parse(duplicatesJson);

const home = values.keep ?? mkdtempSync(join(tmpdir(), "labbook-bench-"));
const ofEmbedder = Object.entries(process.env).filter(([name]) => name.startsWith("LABBOOK_EMBEDDER"));
const settings = loadSettings({ home }, Object.fromEntries(ofEmbedder));
const log = createFileLog({ folder: settings.home.log });

if ((await log.head()).position === 0) {
  const world = createWorld();
  const project = world.addProject({ path: PROJECT });
  for (const { title, description } of reports)
    world.openIssue(project, { title, description: description ?? "" });
  const gitlab = await serveSandbox(world);
  await sync(
    { projects: [PROJECT] },
    { log, settings: { ...settings, gitlabUrl: gitlab.url, gitlabToken: gitlab.token } },
  );
  await gitlab.close();
}

const db = await openDatabase(settings, console.error);
const engine = createEngine({ db, log, settings, notice: console.error });
await engine.catchUp();
const { problem } = await embedPending({ db, settings });
if (problem) throw new Error(`${problem.message} ${problem.suggestion}`);

/** The sandbox numbers the reports from 1, in the order of the file. */
async function measure(
  label: string,
  ask: (title: string, number: number) => [string, Record<string, unknown>],
) {
  let [found, asked] = [0, 0];
  for (const [at, { iid, title }] of reports.entries()) {
    const wanted = duplicates[iid];
    if (!wanted) continue;
    const [query, input] = ask(title, at + 1);
    const { data } = await engine.ask({
      query,
      input: { ...input, type: "issue", limit: DEPTH + 1 },
      waitMs: null,
    });
    const hits = (data as { iid: number }[]).map((hit) => reports[hit.iid - 1]?.iid ?? 0);
    const others = hits.filter((each) => each !== iid).slice(0, DEPTH);
    asked++;
    if (others.some((each) => wanted.includes(each))) found++;
  }
  console.log(`${label.padEnd(16)} ${found} of ${asked} (${(found / asked).toFixed(2)})`);
}

for (const mode of settings.embedder ? ["lexical", "semantic", "hybrid"] : ["lexical"])
  await measure(`search ${mode}`, (q) => ["search", { q, mode }]);
await measure("related", (_, number) => ["related", { q: `issue:${number}` }]);

await engine.close();
if (!values.keep) rmSync(home, { recursive: true, force: true });
