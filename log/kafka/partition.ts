/** Reads the committed records of a topic's one partition, by offset. */
import { LabbookError } from "../../base/errors.ts";
import type { Client } from "./client.ts";
import type { Fetched, FetchedRecord } from "./kafkajs.ts";
import { type Piece, toPiece } from "./records.ts";

const READ_COMMITTED = 1;
const LATEST = -1;
const FETCH_WAIT_MS = 500;

/** A broker sends at least one batch, however little is asked for. */
export const ONE_BATCH = 1;

/** How a transaction ended, if this record is the marker of that. */
export function outcomeOf({ isControlRecord, key }: FetchedRecord): "aborted" | "committed" | undefined {
  return isControlRecord && key?.length === 4
    ? (["aborted", "committed"] as const)[key.readInt16BE(2)]
    : undefined;
}

/** The broker sends aborted records too, with a list of where their transactions begin. */
function committed({ messages, abortedTransactions }: Fetched): FetchedRecord[] {
  const starts = abortedTransactions.toSorted((a, b) => Number(b.firstOffset) - Number(a.firstOffset));
  const aborting = new Set<string | undefined>();
  return messages.filter((record) => {
    while (Number(starts.at(-1)?.firstOffset) <= Number(record.offset))
      aborting.add(starts.pop()?.producerId);
    const { producerId, inTransaction } = record.batchContext ?? {};
    if (outcomeOf(record) === "aborted") aborting.delete(producerId);
    return !record.isControlRecord && !(inTransaction && aborting.has(producerId));
  });
}

export function openPartition(client: Client, patienceMs: number) {
  const { topic, location } = client.address;

  /** Whole batches from the one that holds `offset`, which must be stable or about to be. */
  const fetch = (offset: number, maxBytes: number): Promise<Fetched> =>
    client.askLeader(patienceMs, async (broker) => {
      const { responses } = await broker.fetch({
        isolationLevel: READ_COMMITTED,
        maxWaitTime: FETCH_WAIT_MS,
        topics: [{ topic, partitions: [{ partition: 0, fetchOffset: offset, maxBytes }] }],
      });
      const [fetched] = responses[0].partitions;
      if (fetched.messages.length === 0) throw new Error(`offset ${offset} is not readable yet`);
      return fetched;
    });

  function foreign({ offset }: FetchedRecord): never {
    throw new LabbookError(
      "LOG_DAMAGED",
      `${location} has a record at offset ${offset} that is no log event.`,
      {
        suggestion: "Only labbook may write to a log's topic. Name a new topic, or restore the log into one.",
      },
    );
  }

  return {
    fetch,
    /** The offset below which every transaction is decided. */
    async stableEnd(): Promise<number> {
      const topics = [{ topic, partitions: [{ partition: 0, timestamp: LATEST }] }];
      const { responses } = await client.askLeader(patienceMs, (broker) =>
        broker.listOffsets({ isolationLevel: READ_COMMITTED, topics }),
      );
      return Number(responses[0].partitions[0].offset);
    },
    /** The pieces before `end`, from the start of the batch that holds `start`. No list is empty. */
    async *pieces(start: number, end: number, maxBytes: number): AsyncIterable<Piece[]> {
      // A caller that wants one event should not pay for a large fetch, nor a replay for small ones.
      for (
        let offset = start, bytes = ONE_BATCH;
        offset < end;
        bytes = Math.min(bytes * 8 + 16_384, maxBytes)
      ) {
        const fetched = await fetch(offset, bytes);
        const records = committed(fetched).filter((record) => Number(record.offset) < end);
        if (records.length > 0) yield records.map((record) => toPiece(record) ?? foreign(record));
        offset = Number(fetched.messages.at(-1)?.offset) + 1;
      }
    },
  };
}

export type Partition = ReturnType<typeof openPartition>;
