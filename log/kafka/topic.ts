/** Creates a log's topic, and refuses one that could lose events. */
import { LabbookError } from "../../base/errors.ts";
import { BRIEFLY_MS, type Client } from "./client.ts";
import { errorType } from "./failures.ts";

const TOPIC_RESOURCE = 2;
const MOST_REPLICAS = 3;
const DEFAULT_MESSAGE_BYTES = 1_000_000;

const isUnlimited = (value: string) => Number(value) < 0 || Number(value) >= 2 ** 62;

const RULES = [
  { name: "retention.ms", value: "-1", allows: isUnlimited, harm: "expire events" },
  { name: "retention.bytes", value: "-1", allows: isUnlimited, harm: "expire events" },
  {
    name: "cleanup.policy",
    value: "delete",
    allows: (value: string) => !value.includes("compact"),
    harm: "compact events away",
  },
  {
    name: "unclean.leader.election.enable",
    value: "false",
    allows: (value: string) => value !== "true",
    harm: "lose acknowledged events",
  },
  {
    name: "compression.type",
    value: "producer",
    allows: (value: string) => !["snappy", "lz4", "zstd"].includes(value),
    harm: "store events in a form that labbook cannot read",
  },
];

export async function topicExists(client: Client): Promise<boolean> {
  const partitions = await client.countPartitions(BRIEFLY_MS);
  if (partitions <= 1) return partitions === 1;
  throw new LabbookError("SETTINGS", `${client.address.location} has ${partitions} partitions.`, {
    suggestion:
      "A log is one ordered partition. Name a topic that does not exist yet, and labbook creates it.",
  });
}

async function createTopic(client: Client, patienceMs: number): Promise<void> {
  const { topic } = client.address;
  await client.request(patienceMs, async (cluster) => {
    await cluster.refreshMetadataIfNecessary();
    const controller = await cluster.findControllerBroker();
    const replicationFactor = Math.min((await controller.metadata([])).brokers.length, MOST_REPLICAS);
    const configEntries = [
      ...RULES.map(({ name, value }) => ({ name, value })),
      { name: "min.insync.replicas", value: String(Math.max(replicationFactor - 1, 1)) },
    ];
    await controller
      .createTopics({
        topics: [{ topic, numPartitions: 1, replicationFactor, configEntries }],
        timeout: 10_000,
      })
      .catch((error) => errorType(error) === "TOPIC_ALREADY_EXISTS" || Promise.reject(error));
  });
}

/** Makes sure of a topic that is safe to write to. Returns the size of the largest batch that it takes. */
export async function prepareTopic(client: Client, patienceMs: number): Promise<number> {
  const { topic, location } = client.address;
  if (!(await topicExists(client))) await createTopic(client, patienceMs);
  const { resources } = await client.askLeader(patienceMs, (broker) =>
    broker.describeConfigs({ resources: [{ type: TOPIC_RESOURCE, name: topic }] }),
  );
  const config = new Map(resources[0].configEntries.map((entry) => [entry.configName, entry.configValue]));
  const broken = RULES.filter(({ name, allows }) => !allows(config.get(name) ?? "-1"));
  if (broken.length === 0) return Number(config.get("max.message.bytes") ?? DEFAULT_MESSAGE_BYTES);
  const harms = broken.map(({ name, harm }) => `${harm} (${name}=${config.get(name)})`);
  throw new LabbookError("SETTINGS", `${location} would ${harms.join(" and ")}.`, {
    suggestion: `Set ${broken.map(({ name, value }) => `${name}=${value}`).join(" and ")} on the topic, or name a new one for labbook to create.`,
  });
}
