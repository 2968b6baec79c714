/** Sends requests about one topic, and sends them again through broker restarts and leader changes. */
import { setTimeout as sleep } from "node:timers/promises";
import type { Address } from "./address.ts";
import { errorType, finalError, unreachable } from "./failures.ts";
import { type Broker, type Cluster, createCluster } from "./kafkajs.ts";

/** For a caller that somebody waits on, or that has yet to see the brokers alive. */
export const BRIEFLY_MS = 1000;

const LONGEST_PAUSE_MS = 500;

export function createClient(address: Address) {
  let current: ReturnType<typeof createCluster> | undefined;
  let connects = 0;
  let closed = false;

  function connection() {
    // kafkajs tries only the first broker, so each new connection starts from the next.
    const { brokers } = address;
    const first = current ? 0 : connects++ % brokers.length;
    current ??= createCluster({ ...address, brokers: [...brokers.slice(first), ...brokers.slice(0, first)] });
    return current;
  }

  /** `send` must be safe to repeat: it may have taken effect though it failed. */
  async function request<T>(patienceMs: number, send: (cluster: Cluster) => Promise<T>): Promise<T> {
    const deadline = performance.now() + patienceMs;
    for (let attempt = 0; !closed; attempt++) {
      const used = connection();
      try {
        await used.cluster.connect();
        return await send(used.cluster);
      } catch (error) {
        const final = finalError(address, error);
        if (final) throw final;
        // That one only says that the last transaction is still being completed.
        if (errorType(error) !== "CONCURRENT_TRANSACTIONS") {
          used.drop();
          if (current === used) current = undefined;
        }
        if (attempt > address.brokers.length && performance.now() > deadline)
          throw unreachable(address, error);
        await sleep(Math.min(2 ** attempt, LONGEST_PAUSE_MS));
      }
    }
    throw unreachable(address, new Error("the log was closed"));
  }

  async function partitions(cluster: Cluster) {
    await cluster.addTargetTopic(address.topic);
    return cluster.findTopicPartitionMetadata(address.topic);
  }

  async function leader(cluster: Cluster): Promise<Broker> {
    const [partition] = await partitions(cluster);
    return cluster.findBroker({ nodeId: partition?.leader ?? -1 });
  }

  return {
    address,
    request,
    leader,
    /** Zero if the topic does not exist. */
    countPartitions: (patienceMs: number) =>
      request(patienceMs, (cluster) =>
        partitions(cluster).then(
          ({ length }) => length,
          (error) => (errorType(error) === "UNKNOWN_TOPIC_OR_PARTITION" ? 0 : Promise.reject(error)),
        ),
      ),
    askLeader: <T>(patienceMs: number, send: (broker: Broker) => Promise<T>) =>
      request(patienceMs, async (cluster) => send(await leader(cluster))),
    isClosed: () => closed,
    close() {
      closed = true;
      current?.drop();
    },
  };
}

export type Client = ReturnType<typeof createClient>;
