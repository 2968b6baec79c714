/**
 * Commits events to a topic, one Kafka transaction each time.
 *
 * 1. All writers of a topic share a transactional id. Taking it fences the writer before, and decides
 *    that writer's open transaction. Only then is the head read.
 * 2. The id is taken once. Taking it again to recover would fence a newer writer in turn.
 * 3. One request is in flight, and it is repeated unchanged until it is answered. The broker knows a
 *    repeated batch by its sequence number, and stores it once.
 * 4. The marker in the topic says how a transaction ended, whatever became of the reply.
 */
import { MINUTE } from "../../base/duration.ts";
import { LabbookError } from "../../base/errors.ts";
import type { LogEvent } from "../events.ts";
import type { Sink } from "../group-commit.ts";
import type { Client } from "./client.ts";
import { fenced } from "./failures.ts";
import { type Broker, type Cluster, REQUEST_TIMEOUT_MS } from "./kafkajs.ts";
import { ONE_BATCH, openPartition, outcomeOf } from "./partition.ts";
import { toBatches } from "./records.ts";
import { headBefore } from "./seek.ts";
import { prepareTopic } from "./topic.ts";

const TRANSACTION_COORDINATOR = 1;
/** Acknowledged by all in-sync replicas, compressed with gzip. */
const DELIVERY = { acks: -1, compression: 1, timeout: REQUEST_TIMEOUT_MS - 5000 };
/** The most that a broker allows by default. */
const LONGEST_TRANSACTION_MS = 15 * MINUTE;
const SEQUENCES = 2 ** 31;

/** The sink owns `client`, once it is open. */
export async function openTopicSink(client: Client, patienceMs: number): Promise<Sink> {
  const { topic } = client.address;
  const transactionalId = `labbook-${topic}`;
  const partition = openPartition(client, patienceMs);
  const coordinators = new WeakMap<Cluster, number>();
  let sequence = 0;

  async function findCoordinator(cluster: Cluster): Promise<number> {
    const request = { groupId: transactionalId, coordinatorType: TRANSACTION_COORDINATOR };
    const { coordinator } = await (await client.leader(cluster)).findGroupCoordinator(request);
    coordinators.set(cluster, coordinator.nodeId);
    return coordinator.nodeId;
  }

  const askCoordinator = <T>(send: (broker: Broker) => Promise<T>) =>
    client.request(patienceMs, async (cluster) => {
      const nodeId = coordinators.get(cluster) ?? (await findCoordinator(cluster));
      return send(await cluster.findBroker({ nodeId }));
    });

  const batchLimit = await prepareTopic(client, patienceMs);
  const transactionTimeout = Math.min(patienceMs + MINUTE, LONGEST_TRANSACTION_MS);
  const { producerId, producerEpoch } = await askCoordinator((broker) =>
    broker.initProducerId({ transactionalId, transactionTimeout }),
  );
  const producer = { transactionalId, producerId, producerEpoch };
  const head = await headBefore(partition, await partition.stableEnd());

  /** Returns the offset after the last record. */
  async function send(events: LogEvent[]): Promise<number> {
    let end = 0;
    for (const messages of toBatches(events, batchLimit)) {
      const topicData = [{ topic, partitions: [{ partition: 0, firstSequence: sequence, messages }] }];
      const { topics } = await client.askLeader(patienceMs, (broker) =>
        broker.produce({ ...producer, ...DELIVERY, topicData }),
      );
      sequence = (sequence + messages.length) % SEQUENCES;
      end = Number(topics[0].partitions[0].baseOffset) + messages.length;
    }
    return end;
  }

  /** Waits for the first marker from an offset on. Once that can be read, so can what it commits. */
  async function outcomeAt(offset: number): Promise<"aborted" | "committed"> {
    const { messages } = await partition.fetch(offset, ONE_BATCH);
    return messages.map(outcomeOf).find(Boolean) ?? outcomeAt(Number(messages.at(-1)?.offset) + 1);
  }

  async function commit(events: LogEvent[]): Promise<void> {
    await askCoordinator((broker) =>
      broker.addPartitionsToTxn({ ...producer, topics: [{ topic, partitions: [0] }] }),
    );
    const end = await send(events);
    await askCoordinator((broker) => broker.endTxn({ ...producer, transactionResult: true })).catch(
      (error) => {
        // An earlier try may have committed before the fence came down.
        if (!(error instanceof LabbookError && error.code === "BUSY")) throw error;
      },
    );
    if ((await outcomeAt(end)) === "aborted") throw fenced(client.address);
  }

  return { head, commit, close: async () => client.close() };
}
