/**
 * The log as one partition of a Kafka or Redpanda topic (docs/log-format.md).
 *
 * 1. One commit is one transaction, and readers see only committed ones.
 * 2. The newer of two writers wins. The older one's next append fails with BUSY.
 * 3. Readers fetch by offset. They join no consumer group, and create and store nothing.
 * 4. A topic that does not exist is an empty log, unless this process has seen it exist.
 */
import { LabbookError } from "../../base/errors.ts";
import type { Settings } from "../../base/settings.ts";
import { type EventLog, type Head, pollFor } from "../event-log.ts";
import type { LogEvent } from "../events.ts";
import { createWriter } from "../group-commit.ts";
import { checkLink, EMPTY_HEAD, LogDamage } from "../line.ts";
import { addressOf } from "./address.ts";
import { BRIEFLY_MS, createClient } from "./client.ts";
import { openPartition } from "./partition.ts";
import { createJoiner } from "./records.ts";
import { FETCH_BYTES, headBefore, seek } from "./seek.ts";
import { openTopicSink } from "./sink.ts";
import { topicExists } from "./topic.ts";

export function createKafkaLog(url: string, settings: Settings): EventLog {
  const address = addressOf(url, settings);
  const client = createClient(address);
  // A query asks for the head and must hear soon that it cannot be had. A replay can wait.
  const brief = openPartition(client, BRIEFLY_MS);
  const patient = openPartition(client, settings.kafkaRetryFor);
  let exists = false;
  let known = { end: 0, head: EMPTY_HEAD };

  async function tip(): Promise<{ end: number; head: Head }> {
    exists ||= await topicExists(client);
    const end = exists ? await brief.stableEnd() : 0;
    if (end === known.end) return known;
    known = { end, head: await headBefore(brief, end) };
    return known;
  }

  const head = async () => (await tip()).head;

  async function* read(from: number): AsyncIterable<LogEvent[]> {
    const { end, head: last } = await tip();
    if (from > last.position) return;
    const start = await seek(patient, from, last.position, end);
    const join = createJoiner();
    let previous = from <= 1 ? EMPTY_HEAD : undefined;
    for await (const pieces of patient.pieces(start, end, FETCH_BYTES)) {
      const events = join(previous ? pieces : pieces.filter(({ position }) => position >= from));
      for (const event of events) {
        if (previous) checkLink(previous, event);
        else if (event.position !== from) throw new LogDamage(from, "its record is missing");
        previous = event;
      }
      if (events.length > 0) yield events;
    }
  }

  return {
    location: address.location,
    head,
    read,
    async waitFor(position, signal) {
      const orLastKnown = (error: unknown) =>
        error instanceof LabbookError && error.code === "LOG_UNREACHABLE" && !client.isClosed()
          ? known.head
          : Promise.reject(error);
      await pollFor(() => head().catch(orLastKnown), position, signal);
    },
    async openWriter() {
      // A broker answers one connection in order, so a writer must not queue behind a replay.
      const own = createClient(address);
      try {
        return createWriter(await openTopicSink(own, settings.kafkaRetryFor), () => new Date());
      } catch (error) {
        own.close();
        throw error;
      }
    },
    hasWriter: async () => undefined,
    close: async () => client.close(),
  };
}
