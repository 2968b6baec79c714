// A real broker: the one in LABBOOK_TEST_KAFKA, else Redpanda in Docker, else Apache Kafka on Java.
// Only the last can be killed or reached by TLS, so the tests of those skip on the other two.
import { spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { prepareApacheKafka, startApacheKafka } from "./apache-kafka.ts";
import { lacking } from "./process.ts";

const REDPANDA_IMAGE = "redpandadata/redpanda:v24.3.1";
// Not a dependency, since its current version does not load on Node 20. It is used where it is installed.
const TESTCONTAINERS = "@testcontainers/redpanda";

async function findRedpanda() {
  const module = await import(TESTCONTAINERS).catch(() => undefined);
  if (!module || spawnSync("docker", ["info"]).status !== 0) return undefined;
  return async () => {
    const container = await new module.RedpandaContainer(REDPANDA_IMAGE).start();
    return { address: container.getBootstrapServers(), stop: () => container.stop() };
  };
}

/** The function that starts a broker, or undefined, having said why, if there is none to be had. */
export async function findBroker() {
  const address = process.env.LABBOOK_TEST_KAFKA;
  if (address) return async () => ({ address, async stop() {} });
  const redpanda = await findRedpanda();
  if (redpanda) return redpanda;
  const obstacle = await prepareApacheKafka();
  const others = `LABBOOK_TEST_KAFKA is not set, and Docker or ${TESTCONTAINERS} is missing`;
  return lacking(obstacle && `no Kafka broker. ${others}, and ${obstacle}.`) ? undefined : startApacheKafka;
}

export const freshTopic = () => `labbook-test-${randomBytes(6).toString("hex")}`;
