/** One `serve` that syncs without a pause, while GitLab changes and a client asks. */
import { on } from "node:events";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { homeAt } from "../../base/home.ts";
import { show } from "../harness/figures.ts";
import { type Gitlab, GROUP, startGitlab } from "../harness/gitlab.ts";
import { bytesIn, command, type Server, withServer } from "../harness/labbook.ts";
import { worldOf } from "../harness/mirrors.ts";
import type { Bench, Part } from "../harness/part.ts";
import { PACE_MS, type Questions, questionsFor } from "../harness/questions.ts";
import { inTurn, median, percentile } from "../harness/timing.ts";
import { BETWEEN_SYNCS } from "./syncing.ts";

const RUN_ENDED = /Run \d+ \(schedule\) (\w+): \d+ requests, (\d+) new, (\d+) changed, (\d+) gone/;
const SHOWN_POINTS = 10;
/** Twice the database's `max_wal_size`. */
const WAL_LIMIT = 128 * 2 ** 20;

async function watchCycles({ cycles, say }: Bench, server: Server, gitlab: Gitlab) {
  const wal = join(homeAt(server.home).cache, "db", "pg_wal");
  const seen: { succeeded: boolean; hadChanges: boolean; memory: number | undefined; wal: number }[] = [];
  for await (const [line] of on(server.lines, "line")) {
    const [, status, ...counts] = RUN_ENDED.exec(line) ?? [];
    if (status !== "succeeded") say(line);
    if (!status) continue;
    await Promise.all([gitlab.mutate(), gitlab.comment(1), gitlab.advance(BETWEEN_SYNCS)]);
    const hadChanges = counts.some((count) => count !== "0");
    const cycle = {
      succeeded: status === "succeeded",
      hadChanges,
      memory: server.memory(),
      wal: bytesIn(wal),
    };
    if (seen.push(cycle) % Math.ceil(cycles / SHOWN_POINTS) === 0)
      say(`Cycle ${seen.length}: memory ${show(cycle.memory, "bytes")}, WAL ${show(cycle.wal, "bytes")}`);
    if (seen.length === cycles) break;
  }
  return seen;
}

async function keepAsking({ say }: Bench, server: Server, kinds: Questions[], signal: AbortSignal) {
  const asked = { times: [] as number[], failed: 0 };
  for (let turn = 0; !signal.aborted; turn++) {
    const path = inTurn(kinds, turn)(Math.floor(turn / kinds.length));
    const [{ ms, status, body }] = await Promise.all([server.request(path), sleep(PACE_MS)]);
    asked.times.push(ms);
    // What is asked about was chosen at the start, and may have gone since.
    if (status === 200 || status === 404) continue;
    asked.failed++;
    say(`GET /v1${path} answered ${status}: ${body.slice(0, 300)}`);
  }
  return asked;
}

async function runSoak(bench: Bench) {
  const gitlab = await startGitlab(worldOf(2000 * bench.scale, 2));
  const place = { home: await bench.mirrors.emptyHome(), gitlab };
  try {
    const questions = await withServer(place, async (server) => {
      await command(server, ["sync", "--group", GROUP]);
      return questionsFor(server);
    });
    const done = new AbortController();
    return await withServer(
      place,
      (server) =>
        Promise.all([
          watchCycles(bench, server, gitlab).finally(() => done.abort()),
          keepAsking(bench, server, Object.values(questions), done.signal),
        ]),
      ["--sync-every", "1ms"],
    );
  } finally {
    await gitlab.stop();
  }
}

export const soak: Part = async (bench) => {
  const [cycles, asked] = await runSoak(bench);
  /** The median memory in the n-th of so many stretches. */
  function memoryIn(nth: number, of: number): number | undefined {
    const stretch = cycles.slice(
      Math.floor((cycles.length * nth) / of),
      Math.ceil((cycles.length * (nth + 1)) / of),
    );
    const known = stretch.flatMap(({ memory }) => memory ?? []);
    return known.length > 0 ? median(known) : undefined;
  }
  const what = `Soak of ${show(cycles.length, "count")} syncs`;
  const tenths = Array.from({ length: SHOWN_POINTS }, (_, nth) => show(memoryIn(nth, SHOWN_POINTS), "bytes"));
  const withChanges = cycles.filter(({ hadChanges }) => hadChanges).length;
  bench.report({
    what: `${what}: memory in the last quarter`,
    unit: "bytes",
    value: memoryIn(3, 4),
    beside: { what: "the second quarter", value: memoryIn(1, 4) },
    target: { timesAtMost: 1.1 },
    note: `by tenths: ${tenths.join(", ")}`,
  });
  bench.report({
    what: `${what}: largest WAL`,
    unit: "bytes",
    value: percentile(
      cycles.map(({ wal }) => wal),
      100,
    ),
    target: { under: WAL_LIMIT },
  });
  bench.report({
    what: `${what}: failed syncs and queries`,
    unit: "count",
    value: cycles.filter(({ succeeded }) => !succeeded).length + asked.failed,
    target: { under: 1 },
    note: `${show(withChanges, "count")} syncs found changes; ${show(asked.times.length, "count")} queries, p95 ${show(percentile(asked.times, 95), "ms")}`,
  });
};
