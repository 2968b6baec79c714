/** How long an answer takes: over HTTP, while the reader is busy, and from the CLI. */
import { setTimeout as sleep } from "node:timers/promises";
import { SECOND } from "../../base/duration.ts";
import { show } from "../harness/figures.ts";
import { timeGrowth } from "../harness/growth.ts";
import { command, type Server, withServer } from "../harness/labbook.ts";
import { atBothSizes } from "../harness/mirrors.ts";
import type { Part } from "../harness/part.ts";
import { run } from "../harness/processes.ts";
import {
  askDuring,
  deepPages,
  PACE_MS,
  type Questions,
  questionsFor,
  sampleItems,
} from "../harness/questions.ts";
import { inTurn, median, percentile, repeat } from "../harness/timing.ts";
import { prepareSync } from "./syncing.ts";

/** A slow kind of query gets fewer samples, but never less than a fifth. */
const BUDGET_MS = 15 * SECOND;

/** The warm-up asks other things than are then timed. */
async function timeQuestions(server: Server, questions: Questions, count: number): Promise<number[]> {
  await repeat(Math.ceil(count / 20), (turn) => server.get(questions(count + turn)));
  const deadline = performance.now() + BUDGET_MS;
  const times: number[] = [];
  while (times.length < count && (times.length < count / 5 || performance.now() < deadline)) {
    times.push((await server.get(questions(times.length))).ms);
  }
  return times;
}

export const http: Part = async ({ mirrors, report, samples }) => {
  const at = await atBothSizes(async (size) =>
    withServer({ home: await mirrors.home(size) }, async (server) => {
      const kinds = { ...(await questionsFor(server)), "deep page": await deepPages(server) };
      const times = new Map<string, number[]>();
      for (const [kind, questions] of Object.entries(kinds))
        times.set(kind, await timeQuestions(server, questions, samples(200)));
      return times;
    }),
  );
  for (const [kind, times] of at.M) {
    report({
      ...timeGrowth(`p95 over HTTP: ${kind}`, (size) => percentile(at[size].get(kind) ?? [], 95), 3),
      note: `median ${show(median(times), "ms")} of ${times.length}`,
    });
  }
};

export const busy: Part = async ({ mirrors, report, samples, scale }) => {
  const place = await mirrors.workingCopy("M");
  await withServer(place, async (server) => {
    const items = await sampleItems(server);
    const details: Questions = (turn) => inTurn(items, turn).detail;
    // On a slow machine the usual pace would fill the reader's time, and measure only its own queue.
    const paceMs = Math.max(PACE_MS, 5 * median(await timeQuestions(server, details, samples(200))));
    const idle = await askDuring(server, details, paceMs, () => sleep(samples(200) * paceMs));
    const changed = Math.ceil(5000 * scale);
    const works = {
      [`a sync of ${show(changed, "count")} changed items`]: await prepareSync(server, place.gitlab, changed),
      "a rebuild": () => command(server, ["rebuild"]),
    };
    for (const [name, work] of Object.entries(works)) {
      const times = await askDuring(server, details, paceMs, work);
      report({
        what: `p95 of a detail query during ${name}, M`,
        unit: "ms",
        value: percentile(times, 95),
        beside: { what: "idle", value: percentile(idle, 95) },
        note: `median ${show(median(times), "ms")} of ${show(times.length, "count")}, one every ${show(paceMs, "ms")}`,
      });
      report({
        what: `Longest detail query during ${name}, M`,
        unit: "ms",
        value: percentile(times, 100),
        beside: { what: "idle", value: percentile(idle, 100) },
        target: { under: SECOND },
      });
    }
  });
};

export const cli: Part = async ({ mirrors, report, samples }) => {
  const pairs = await withServer({ home: await mirrors.home("M") }, async (server) => {
    const items = await sampleItems(server);
    return repeat(samples(40), async (turn) => {
      const item = inTurn(items, turn);
      const ours = await command(server, [item.command, item.ref]);
      return { ours: ours.ms, node: (await run(process.execPath, ["-e", "0"])).ms };
    });
  });
  report({
    what: "A warm CLI query, M",
    unit: "ms",
    value: median(pairs.map(({ ours }) => ours)),
    beside: { what: "node -e 0", value: median(pairs.map(({ node }) => node)) },
    target: { timesAtMost: 4 },
  });
};

export const coldStart: Part = async ({ mirrors, report, samples }) => {
  async function measure(what: string, home: () => string, args: string[]): Promise<void> {
    const times = await repeat(samples(3), async () => {
      const place = { home: home(), daemon: true };
      return (await command(place, args).finally(() => command(place, ["stop"]))).ms;
    });
    report({ what, unit: "ms", value: median(times) });
  }
  await measure("Cold start in a new home, which creates the database", mirrors.newFolder, ["status"]);
  const home = await mirrors.home("M");
  await measure("Cold start of a query with no reader running, M", () => home, ["issues"]);
};
