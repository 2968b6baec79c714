/** A first sync, until all threads can be queried, beside other ways to fetch them. */
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { MINUTE } from "../../base/duration.ts";
import { show } from "../harness/figures.ts";
import { type Gitlab, GROUP, startGitlab } from "../harness/gitlab.ts";
import { command, countNotes, withServer } from "../harness/labbook.ts";
import { worldOf } from "../harness/mirrors.ts";
import type { Bench, Part } from "../harness/part.ts";
import { run } from "../harness/processes.ts";
import { installPerceval, PERCEVAL_VERSION, runPerceval } from "../peers/perceval.ts";

const POLL_MS = 20;
const REQUESTS_A_MINUTE = 100;
const GITBEAKER = fileURLToPath(new URL("../peers/gitbeaker.js", import.meta.url));

/** An ordinary sync, which is stopped once the API counts every note. */
async function untilThreads({ mirrors }: Bench, gitlab: Gitlab, requestMs: number) {
  const { notes } = await gitlab.contents();
  await gitlab.reset({ requestMs });
  return withServer({ home: await mirrors.emptyHome(), gitlab }, async (server) => {
    const enough = new AbortController();
    const started = performance.now();
    let hasEnded = false;
    const syncing = command(server, ["sync", "--group", GROUP], { signal: enough.signal }).finally(() => {
      hasEnded = true;
    });
    try {
      for (;;) {
        const isLastChance = hasEnded;
        const { requests, untilThreads } = await gitlab.traffic();
        // Counting slows the reader, so it waits until the sync has moved on from the threads.
        const found = isLastChance || requests > untilThreads ? await countNotes(server) : 0;
        if (found === notes) return { ms: performance.now() - started, requests: untilThreads };
        if (isLastChance) throw new Error(`The sync ended with ${found} of ${notes} notes.`);
        await Promise.race([sleep(POLL_MS), syncing]);
      }
    } finally {
      enough.abort();
      await syncing;
    }
  });
}

async function checkWhole(peer: string, gitlab: Gitlab, fetched: { items: number; notes: number }) {
  const { items, notes } = await gitlab.contents();
  if (fetched.items !== items || fetched.notes !== notes)
    throw new Error(
      `${peer} fetched ${fetched.items} of ${items} items, and ${fetched.notes} of ${notes} notes.`,
    );
}

function reportLimited({ report }: Bench, where: string, ours: number, peer: string, theirs: number): void {
  const msFor = (requests: number) => (requests / REQUESTS_A_MINUTE) * MINUTE;
  report({
    what: `Until threads, ${where}, at ${REQUESTS_A_MINUTE} requests a minute`,
    unit: "ms",
    value: msFor(ours),
    beside: { what: peer, value: msFor(theirs) },
    note: `worked out from ${show(ours, "count")} and ${show(theirs, "count")} requests`,
  });
}

export const perceval: Part = async (bench) => {
  const requestMs = 20;
  const program = await installPerceval(join(bench.kept, `perceval-${PERCEVAL_VERSION}`));
  const gitlab = await startGitlab(worldOf(2000 * bench.scale, 1));
  try {
    const { items, projects } = await gitlab.contents();
    const ours = await untilThreads(bench, gitlab, requestMs);
    await gitlab.reset({ requestMs });
    const theirs = await runPerceval(
      program,
      gitlab,
      String(projects[0]),
      join(bench.scratch, "perceval.jsonl"),
    );
    await checkWhole("Perceval", gitlab, theirs);
    const { requests, unlike } = await gitlab.traffic();
    const where = `${show(items, "count")} items`;
    const sides = [
      { what: `Perceval ${PERCEVAL_VERSION}`, ms: theirs.ms, requests },
      {
        what: "Perceval less emoji and versions",
        ms: theirs.ms - unlike.ms,
        requests: requests - unlike.requests,
      },
    ];
    for (const { what, ms, requests } of sides) {
      bench.report({
        what: `Until threads, ${where}, ${requestMs} ms a request`,
        unit: "ms",
        value: ours.ms,
        beside: { what, value: ms },
        target: { timesLess: 20 },
      });
      reportLimited(bench, where, ours.requests, what, requests);
    }
  } finally {
    await gitlab.stop();
  }
};

export const gitbeaker: Part = async (bench) => {
  const [peer, requestMs] = ["@gitbeaker/rest", 100];
  const gitlab = await bench.mirrors.gitlab("S");
  const { projects } = await gitlab.contents();
  const ours = await untilThreads(bench, gitlab, requestMs);
  await gitlab.reset({ requestMs });
  const theirs = await run(process.execPath, [GITBEAKER, gitlab.url, gitlab.token, ...projects]);
  await checkWhole(peer, gitlab, JSON.parse(theirs.stdout));
  const { requests } = await gitlab.traffic();
  bench.report({
    what: `Until threads, S, ${requestMs} ms a request`,
    unit: "ms",
    value: ours.ms,
    beside: { what: peer, value: theirs.ms },
    target: { timesLess: 3 },
  });
  bench.report({
    what: "Requests until threads, S",
    unit: "count",
    value: ours.requests,
    beside: { what: peer, value: requests },
    target: { timesLess: 10 },
  });
  reportLimited(bench, "S", ours.requests, peer, requests);
};
