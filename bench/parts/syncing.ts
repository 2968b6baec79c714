/** What a first sync costs, and a later one. */
import { createReadStream, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { createGzip } from "node:zlib";
import { MINUTE } from "../../base/duration.ts";
import { homeAt } from "../../base/home.ts";
import type { SyncReport } from "../../producers/sync.ts";
import { show } from "../harness/figures.ts";
import { type Gitlab, GROUP } from "../harness/gitlab.ts";
import { memoryGrowth, timeGrowth } from "../harness/growth.ts";
import { bytesIn, command, dataOf, type Server, withServer } from "../harness/labbook.ts";
import { atBothSizes } from "../harness/mirrors.ts";
import type { Part } from "../harness/part.ts";
import { median, repeat } from "../harness/timing.ts";

/** Longer than GitLab's touch throttle, so that one sync settles a change. */
export const BETWEEN_SYNCS = 2 * MINUTE;

/** Comments on some items, lets GitLab's time pass, and gives a sync that must find just those. */
export async function prepareSync(server: Server, gitlab: Gitlab, items: number) {
  const expected = items > 0 ? await gitlab.comment(items) : 0;
  await gitlab.advance(BETWEEN_SYNCS);
  await gitlab.reset();
  return async () => {
    const finished = await command(server, ["sync"]);
    const { created, changed, gone, duration_ms } = dataOf<SyncReport>(finished);
    if (changed !== expected || created + gone > 0)
      throw new Error(
        `${expected} items changed, and the sync found ${changed}, ${created} new, ${gone} gone.`,
      );
    return { ms: finished.ms, runMs: duration_ms };
  };
}

export const firstSync: Part = async ({ mirrors, report }) => {
  const at = await atBothSizes(mirrors.firstSync);
  const { items, notes, threads, diffNotes } = at.M.contents;
  report({
    ...timeGrowth("First sync with full history", (size) => at[size].ms, 12),
    note: `${show(items, "count")} items, ${show(notes, "count")} notes, ${(notes / threads).toFixed(2)} a thread, 1 in ${(notes / diffNotes).toFixed(1)} on a diff`,
  });
  report({
    ...memoryGrowth("First sync", (size) => {
      const { writerPeak, readerPeak } = at[size];
      return writerPeak && readerPeak && writerPeak + readerPeak;
    }),
    note: `writer ${show(at.M.writerPeak, "bytes")}, reader ${show(at.M.readerPeak, "bytes")}`,
  });
};

export const requests: Part = async ({ mirrors, report, samples }) => {
  const { contents, traffic } = await mirrors.firstSync("S");
  const count = (what: string, value: number) => report({ what, unit: "count", value });
  count("Requests an item until threads, S", traffic.untilThreads / contents.items);
  count("Requests an item with full history, S", traffic.requests / contents.items);
  const place = await mirrors.workingCopy("S");
  const idle = await withServer(place, (server) =>
    repeat(samples(10), async () => {
      const before = bytesIn(homeAt(place.home).log);
      await (await prepareSync(server, place.gitlab, 0))();
      return { ...(await place.gitlab.traffic()), bytes: bytesIn(homeAt(place.home).log) - before };
    }),
  );
  count(
    `Requests of an idle sync, ${contents.projects.length} projects`,
    median(idle.map((each) => each.requests)),
  );
  report({
    what: "Log growth in an idle sync",
    unit: "bytes",
    value: median(idle.map(({ bytes }) => bytes)),
  });
};

/** It has a sync of its own, because recording the replies would slow a timed one. */
export const logSize: Part = async ({ mirrors, report, scratch }) => {
  const [gitlab, home, replies] = [await mirrors.gitlab("S"), mirrors.newFolder(), join(scratch, "replies")];
  await gitlab.reset({ recordIn: replies });
  await command({ home, gitlab }, ["sync", "--group", GROUP, "--no-wait"]);
  await gitlab.reset();
  let zipped = 0;
  for await (const chunk of createReadStream(replies).pipe(createGzip({ level: 6 }))) zipped += chunk.length;
  report({
    what: "Log size, S",
    unit: "bytes",
    value: bytesIn(homeAt(home).log),
    beside: { what: "gzip -6 of the replies", value: zipped },
    target: { timesAtMost: 1.3 },
    note: `${show(statSync(replies).size, "bytes")} unzipped`,
  });
  rmSync(replies);
};

export const laterSync: Part = async ({ mirrors, report, samples }) => {
  const at = await atBothSizes(async (size) => {
    const place = await mirrors.workingCopy(size);
    return withServer(place, async (server) => {
      const syncs = (items: number) =>
        repeat(samples(9), async () => (await prepareSync(server, place.gitlab, items))());
      return { "Idle sync": await syncs(0), "Sync of one changed item": await syncs(1) };
    });
  });
  for (const what of ["Idle sync", "Sync of one changed item"] as const) {
    const [inM, inS] = [at.M, at.S].map((each) => show(median(each[what].map(({ runMs }) => runMs)), "ms"));
    report({
      ...timeGrowth(what, (size) => median(at[size][what].map(({ ms }) => ms)), 2),
      note: `the run alone: ${inM} and ${inS}`,
    });
  }
};
