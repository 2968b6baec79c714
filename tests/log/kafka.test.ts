import { randomBytes } from "node:crypto";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Kafka, logLevel, Partitioners } from "kafkajs";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { loadSettings } from "../../base/settings.ts";
import { eventAt } from "../../log/event-log.ts";
import { createKafkaLog } from "../../log/kafka/kafka-log.ts";
import { toLine } from "../../log/line.ts";
import { openLog } from "../../log/open.ts";
import { findBroker, freshTopic } from "../support/servers/kafka.ts";
import { eventually, freePort } from "../support/servers/process.ts";
import { startRelay } from "../support/servers/relay.ts";
import { logContract } from "./contract.ts";
import { draft, drafts, headOf, NO_WAIT, range, readAll, write } from "./events.ts";

const API = { produce: 0, fetch: 1, initProducerId: 22, addPartitionsToTxn: 24, endTxn: 26 };
const startBroker = await findBroker();
const home = join(tmpdir(), "labbook-never-created");
const noise = (bytes) => draft(JSON.stringify(randomBytes(bytes).toString("base64")));

async function logAt(url, flags = {}) {
  const log = await openLog(loadSettings({ home, log: url, ...flags }, {}));
  onTestFinished(() => log.close());
  return log;
}

test.each([
  ["kafka://127.0.0.1:9092", {}, "no valid topic"],
  ["kafka://127.0.0.1:9092/a/b", {}, "no valid topic"],
  ["kafka://127.0.0.1:99999/log", {}, "host and port"],
  ["kafka:///log", {}, "host and port"],
  ["kafka://me:hunter2@127.0.0.1/log", {}, "cannot hold a user"],
  ["kafka://127.0.0.1/log", { kafkaPassword: "hunter2" }, "a user and a password"],
  ["kafka://127.0.0.1/log", { kafkaCaFile: join(home, "ca.pem") }, "CA cannot be read"],
])("%s with %o is refused before anything is sent", async (url, flags, cause) => {
  const error = await logAt(url, flags).catch((thrown) => thrown);
  expect(error).toMatchObject({ code: "SETTINGS", message: expect.stringContaining(cause) });
  expect(error.message).not.toContain("hunter2");
});

describe.skipIf(!startBroker)("the Kafka log", () => {
  let broker: Awaited<ReturnType<typeof startBroker>>;
  beforeAll(async () => {
    broker = await startBroker();
    return () => broker.stop();
  });

  const open = (topic, address = broker.address, flags = {}) => logAt(`kafka://${address}/${topic}`, flags);

  /** Another program's client. */
  async function outsider(role, options = {}) {
    const client = new Kafka({ brokers: broker.address.split(","), logLevel: logLevel.NOTHING })[role](
      options,
    );
    await client.connect();
    onTestFinished(() => client.disconnect());
    return client;
  }

  async function givenTopic(config, numPartitions = 1) {
    const [topic, admin] = [freshTopic(), await outsider("admin")];
    const configEntries = Object.entries({ "retention.ms": "-1", ...config }).map(([name, value]) => ({
      name,
      value,
    }));
    await admin.createTopics({ topics: [{ topic, numPartitions, configEntries }], waitForLeaders: false });
    await eventually(async () => (await admin.listTopics()).includes(topic));
    return topic;
  }

  /** The relay knows only the broker that these tests start. */
  async function relayed(skip) {
    skip(!broker.kill);
    const relay = await startRelay(broker.address);
    onTestFinished(() => relay.close());
    return relay;
  }

  describe("the contract", () => {
    logContract(() => {
      const topic = freshTopic();
      return () => open(topic);
    });
  });

  describe("the topic", () => {
    test("is created by a writer, to keep everything, and never by a reader", async () => {
      const [topic, admin] = [freshTopic(), await outsider("admin")];
      await (await open(topic)).head();
      expect(await admin.listTopics()).not.toContain(topic);
      await write(await open(topic), drafts(1));
      const configNames = ["retention.ms", "retention.bytes"];
      const { resources } = await admin.describeConfigs({
        resources: [{ type: 2, name: topic, configNames }],
      });
      expect(resources[0].configEntries.map(({ configValue }) => configValue)).toEqual(["-1", "-1"]);
    });

    test.each([
      ["retention.ms", "604800000"],
      ["retention.bytes", "1000000000"],
      ["cleanup.policy", "compact"],
      ["compression.type", "zstd"],
    ])("is refused with %s=%s", async (name, value) => {
      const log = await open(await givenTopic({ [name]: value }));
      const message = expect.stringContaining(`${name}=${value}`);
      await expect(log.openWriter(NO_WAIT)).rejects.toMatchObject({ code: "SETTINGS", message });
    });

    test("is refused with several partitions", async () => {
      const log = await open(await givenTopic({}, 3));
      await expect(log.head()).rejects.toThrow("3 partitions");
      await expect(log.openWriter(NO_WAIT)).rejects.toThrow("3 partitions");
    });

    test("may have a message limit far below an event, or a commit", async () => {
      const log = await open(await givenTopic({ "max.message.bytes": "1000" }));
      const written = await write(log, [...drafts(100), noise(10_000), ...drafts(1)], [noise(10_000)]);
      expect(await log.head()).toEqual(headOf(written.at(-1)));
      for (const from of [1, 100, 101, 102, 103])
        expect(await readAll(log, from)).toEqual(written.slice(from - 1));
    });

    test("is damaged by another program's record, and by deleted ones", async () => {
      const [topic, producer] = [
        freshTopic(),
        await outsider("producer", { createPartitioner: Partitioners.DefaultPartitioner }),
      ];
      const log = await open(topic);
      await write(log, drafts(1), drafts(1));
      const admin = await outsider("admin");
      // Without this, kafkajs does not know whom to ask.
      await admin.fetchTopicOffsets(topic);
      await admin.deleteTopicRecords({
        topic,
        partitions: [{ partition: 0, offset: "2" }],
      });
      await expect(readAll(log)).rejects.toMatchObject({ code: "LOG_DAMAGED", position: 1 });
      await producer.send({ topic, messages: [{ value: "hello" }] });
      await expect(log.openWriter(NO_WAIT)).rejects.toThrow("no log event");
    });

    test("gives any consumer one line an event, keyed by position", async () => {
      const topic = freshTopic();
      const written = await write(await open(topic), drafts(2), drafts(1));
      const [consumer, seen] = [await outsider("consumer", { groupId: topic, maxWaitTimeInMs: 50 }), []];
      await consumer.subscribe({ topic, fromBeginning: true });
      await consumer.run({
        eachMessage: async ({ message }) => void seen.push(`${message.key} ${message.value}`),
      });
      await eventually(() => seen.length >= 3);
      expect(seen).toEqual(written.map((event) => `${event.position} ${toLine(event)}`));
    });
  });

  describe("a lost reply", () => {
    test.for(Object.keys(API))("to %s neither loses nor doubles an append", async (request, { skip }) => {
      const [relay, topic] = [await relayed(skip), freshTopic()];
      relay.loseReply(API[request]);
      const written = await write(await open(topic, relay.address), drafts(2), drafts(1));
      expect(await readAll(await open(topic))).toEqual(written);
    });

    test.for([
      ["produce", "is aborted", "BUSY"],
      ["endTxn", "stands", undefined],
    ])("to %s, while a newer writer comes: the append %s", async ([request, , code], { skip }) => {
      const [relay, topic] = [await relayed(skip), freshTopic()];
      const [log, older] = [await open(topic), await (await open(topic, relay.address)).openWriter(NO_WAIT)];
      const first = await older.append(drafts(1));
      let newer = [];
      relay.loseReply(API[request], async () => {
        newer = await write(log, drafts(1));
      });
      const [{ value = [], reason }] = await Promise.allSettled([older.append(drafts(5))]);
      expect(reason?.code).toBe(code);
      await expect(older.append(drafts(1))).rejects.toThrow("A newer writer has taken over");
      await older.close();
      const expected = [...first, ...value, ...newer];
      for (const from of range(1, expected.length))
        expect(await readAll(log, from)).toEqual(expected.slice(from - 1));
    });
  });

  test("an open or aborted transaction is never the head, and a look-up takes few fetches", async ({
    skip,
  }) => {
    const [relay, topic] = [await relayed(skip), freshTopic()];
    // Not by `openLog`, which adds a look ahead for redactions.
    const log = createKafkaLog(`kafka://${relay.address}/${topic}`, loadSettings({ home }, {}));
    onTestFinished(log.close);
    const written = await write(
      log,
      ...range(1, 40).map(() => drafts(1)),
      ...range(1, 20).map(() => drafts(100)),
    );
    const doomed = await log.openWriter(NO_WAIT);
    const heads = [];
    relay.loseReply(API.produce, async () => {
      heads.push(await (await open(topic)).head());
      await write(await open(topic));
      heads.push(await (await open(topic)).head());
    });
    await expect(doomed.append(drafts(300))).rejects.toMatchObject({ code: "BUSY" });
    await doomed.close();
    expect(heads).toEqual([headOf(written.at(-1)), headOf(written.at(-1))]);
    written.push(...(await write(log, ...range(1, 40).map(() => drafts(1)))));
    await log.head();
    for (const event of written.filter(({ position }) => position % 37 === 0 || position > 2035)) {
      relay.asked.length = 0;
      expect(await eventAt(log, event.position)).toEqual(event);
      expect(relay.asked.filter((key) => key === API.fetch).length).toBeLessThan(20);
    }
  });

  test("a broker that is down is passed over, and is an error if it is the only one", async () => {
    const [topic, down] = [freshTopic(), `127.0.0.1:${await freePort()}`];
    expect(await write(await open(topic, `${down},${broker.address}`), drafts(1))).toHaveLength(1);
    const error = { code: "LOG_UNREACHABLE", message: expect.stringContaining("ECONNREFUSED") };
    await expect((await open(topic, down)).openWriter(NO_WAIT)).rejects.toMatchObject(error);
  });

  test.for(["plain", "SCRAM-SHA-512"])("TLS and SASL %s are settings", async (kafkaMechanism, { skip }) => {
    skip(!broker.secure);
    const { address, caFile, username, password } = broker.secure;
    const flags = { kafkaCaFile: caFile, kafkaUsername: username, kafkaPassword: password, kafkaMechanism };
    const topic = freshTopic();
    const log = await open(topic, address, flags);
    expect(await write(log, drafts(2))).toEqual(await readAll(log));
    for (const [wrong, fix] of [
      [{ kafkaPassword: "hunter2" }, "LABBOOK_KAFKA_PASSWORD"],
      [{ kafkaMechanism: "scram-sha-256" }, "LABBOOK_KAFKA_MECHANISM"],
      [{ kafkaCaFile: undefined, kafkaTls: true }, "LABBOOK_KAFKA_CA_FILE"],
    ]) {
      const error = await (await open(topic, address, { ...flags, ...wrong }))
        .head()
        .catch((thrown) => thrown);
      expect(error).toMatchObject({
        code: "SETTINGS",
        details: { suggestion: expect.stringContaining(fix) },
      });
      expect(error.message).not.toContain("hunter2");
    }
  });

  test("a writer and a follower outlive a broker that is killed in mid-commit", async ({ skip }) => {
    const [relay, topic] = [await relayed(skip), freshTopic()];
    const [follower, writer] = [
      await open(topic),
      await (await open(topic, relay.address)).openWriter(NO_WAIT),
    ];
    const written = await writer.append(drafts(2));
    const woken = follower.waitFor(3, new AbortController().signal);
    let duringOutage: Promise<unknown> | undefined;
    relay.loseReply(API.produce, async () => {
      await broker.kill();
      duringOutage = follower.head().catch((error) => error.code);
      void duringOutage.then(() => broker.revive());
    });
    written.push(...(await writer.append(drafts(3))));
    await Promise.all([writer.close(), woken]);
    expect(await duringOutage).toBe("LOG_UNREACHABLE");
    expect(await readAll(follower)).toEqual(written);
  });
});
