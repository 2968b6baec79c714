/**
 * The layer of kafkajs that sends single requests, which it does not export. That is why its version
 * is pinned. Its consumer cannot read without a group, and its producer cannot resume a commit whose
 * reply was lost, so neither is used.
 */
import { createRequire } from "node:module";
import type { Socket } from "node:net";
import type { ISocketFactory, ITopicConfig, Message } from "kafkajs";
import type { Address } from "./address.ts";

export interface FetchedRecord {
  offset: string;
  key: Buffer | null;
  value: Buffer | null;
  headers?: Record<string, Buffer | undefined>;
  isControlRecord?: boolean;
  batchContext?: { producerId: string; inTransaction: boolean };
}

export interface Fetched {
  messages: FetchedRecord[];
  abortedTransactions: { producerId: string; firstOffset: string }[];
}

interface Producer {
  transactionalId: string;
  producerId: string;
  producerEpoch: number;
}

type Asked<P> = { topic: string; partitions: P[] }[];
type Answered<P> = [{ partitions: [P] }];

export interface Broker {
  metadata(topics: string[]): Promise<{ brokers: unknown[] }>;
  createTopics(request: { topics: ITopicConfig[]; timeout: number }): Promise<unknown>;
  describeConfigs(request: { resources: { type: number; name: string }[] }): Promise<{
    resources: [{ configEntries: { configName: string; configValue: string | null }[] }];
  }>;
  listOffsets(request: {
    isolationLevel: number;
    topics: Asked<{ partition: number; timestamp: number }>;
  }): Promise<{ responses: Answered<{ offset: string }> }>;
  fetch(request: {
    isolationLevel: number;
    maxWaitTime: number;
    topics: Asked<{ partition: number; fetchOffset: number; maxBytes: number }>;
  }): Promise<{ responses: Answered<Fetched> }>;
  produce(
    request: Producer & {
      acks: number;
      timeout: number;
      compression: number;
      topicData: Asked<{ partition: number; firstSequence: number; messages: Message[] }>;
    },
  ): Promise<{ topics: Answered<{ baseOffset: string }> }>;
  findGroupCoordinator(request: { groupId: string; coordinatorType: number }): Promise<{
    coordinator: { nodeId: number };
  }>;
  initProducerId(request: {
    transactionalId: string;
    transactionTimeout: number;
  }): Promise<Omit<Producer, "transactionalId">>;
  addPartitionsToTxn(request: Producer & { topics: Asked<number> }): Promise<unknown>;
  endTxn(request: Producer & { transactionResult: boolean }): Promise<unknown>;
}

export interface Cluster {
  connect(): Promise<void>;
  refreshMetadataIfNecessary(): Promise<void>;
  addTargetTopic(topic: string): Promise<void>;
  findTopicPartitionMetadata(topic: string): { leader: number }[];
  findBroker(node: { nodeId: number }): Promise<Broker>;
  findControllerBroker(): Promise<Broker>;
}

const load = (path: string) => createRequire(import.meta.url)(`kafkajs/src/${path}`);
const ClusterClass: new (options: object) => Cluster = load("cluster");
const logger: unknown = load("loggers").createLogger({ level: 0, logCreator: () => () => {} });
const connect: ISocketFactory = load("network/socketFactory")();

// With nothing queued, kafkajs would still wake every millisecond for as long as it is connected.
const queue: { pending: unknown[]; scheduleCheckPendingRequests(): void } =
  load("network/requestQueue").prototype;
const { scheduleCheckPendingRequests } = queue;
queue.scheduleCheckPendingRequests = function () {
  if (this.pending.length > 0) scheduleCheckPendingRequests.call(this);
};

export const REQUEST_TIMEOUT_MS = 15_000;

/** Connections that retry nothing by themselves. `drop` ends them at once, failing what is in flight. */
export function createCluster({ brokers, ssl, sasl }: Address) {
  const sockets = new Set<Socket>();
  let dropped = false;
  const socketFactory: ISocketFactory = (options) => {
    if (dropped) throw new Error("the connection was dropped");
    const socket = connect(options).setNoDelay();
    sockets.add(socket);
    return socket.on("close", () => sockets.delete(socket));
  };
  const cluster = new ClusterClass({
    logger,
    socketFactory,
    brokers,
    ssl,
    sasl,
    clientId: "labbook",
    connectionTimeout: 5000,
    requestTimeout: REQUEST_TIMEOUT_MS,
    enforceRequestTimeout: true,
    metadataMaxAge: 300_000,
    allowAutoTopicCreation: false,
    retry: { retries: 0 },
  });
  return {
    cluster,
    drop() {
      dropped = true;
      for (const socket of sockets) socket.destroy(new Error("the connection was dropped"));
    },
  };
}
