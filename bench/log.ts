// Times a log's operations: node dist/bench/log.js FOLDER_OR_KAFKA_URL. It fills that log, which must be empty.
import { loadSettings } from "../base/settings.ts";
import { eventAt } from "../log/event-log.ts";
import type { Draft } from "../log/events.ts";
import { openLog } from "../log/open.ts";

const location = process.argv[2];
if (!location) throw new Error("Name an empty folder or a new Kafka topic.");
const log = await openLog(loadSettings(), location);
if ((await log.head()).position > 0) throw new Error(`${log.location} is not empty.`);

const text = "some words that repeat in every note of the page, more or less";
const page = (): Draft => ({
  type: "fetch",
  run: 1,
  data: {
    subject: { kind: "bench" },
    request: { method: "GET", path: "/" },
    status: 200,
    headers: {},
    duration_ms: 1,
  },
  body: JSON.stringify(
    Array.from({ length: 100 }, (_, id) => ({ id, token: Math.random().toString(36), text })),
  ),
});
const pages = Array.from({ length: 100 }, page);

async function time(name: string, times: number, work: () => Promise<unknown>): Promise<void> {
  const took: number[] = [];
  while (took.length < times) {
    const started = performance.now();
    await work();
    took.push(performance.now() - started);
  }
  console.log(`${name}: ${took.sort((a, b) => a - b)[times >> 1]?.toFixed(1)} ms`);
}

const writer = await log.openWriter({ holder: "the benchmark", waitMs: 0 });
await time("Commit of 1 event", 400, () => writer.append(pages.slice(0, 1)));
await time("Commit of 100 events", 200, () => writer.append(pages));
await writer.close();
await time("The head", 100, () => log.head());
await time("One event by position", 100, () =>
  eventAt(log, 1 + Math.floor(Math.random() * writer.head().position)),
);
await time("Reading them all", 1, async () => {
  for await (const _ of log.read(1));
});
await log.close();
