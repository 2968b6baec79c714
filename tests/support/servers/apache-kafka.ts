// A throwaway Apache Kafka in KRaft mode on loopback. Maven fetches its jars once.
import { execFile } from "node:child_process";
import { hash, randomBytes } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { freePort, runServer } from "./process.ts";

const run = promisify(execFile);
const POM = fileURLToPath(new URL("pom.xml", import.meta.url));
const CACHE = fileURLToPath(new URL("../../../node_modules/.cache/labbook", import.meta.url));
const JARS = join(CACHE, `kafka-${hash("sha256", readFileSync(POM)).slice(0, 12)}`);
const JAVA = ["-Xmx512m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-cp", join(JARS, "*")];

/** Makes sure of Java and the jars. Returns what stands in the way, if anything does. */
export async function prepareApacheKafka() {
  const version = await run("java", ["-version"]).then(
    ({ stderr }) => /version "(\d+)/.exec(stderr),
    () => null,
  );
  if (!(Number(version?.[1]) >= 17)) return "Java 17 is not installed";
  if (existsSync(JARS)) return undefined;
  mkdirSync(CACHE, { recursive: true });
  const draft = mkdtempSync(join(CACHE, "draft-"));
  try {
    await run("mvn", ["-B", "-q", "-f", POM, "dependency:copy-dependencies", `-DoutputDirectory=${draft}`]);
    if (!existsSync(JARS)) renameSync(draft, JARS);
    return undefined;
  } catch (error) {
    return error.code === "ENOENT"
      ? "Maven is not installed"
      : `Maven failed: ${error.stdout?.slice(0, 300)}`;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

/** A self-signed certificate for 127.0.0.1, and the same with its key, as the broker wants it. */
async function certify(folder) {
  const [caFile, keyFile, keyStore] = ["ca.pem", "key.pem", "store.pem"].map((name) => join(folder, name));
  const subject = ["-subj", "/CN=broker", "-addext", "subjectAltName=IP:127.0.0.1"];
  await run("openssl", [
    "req",
    "-x509",
    "-newkey",
    "rsa:2048",
    "-nodes",
    "-keyout",
    keyFile,
    "-out",
    caFile,
    ...subject,
  ]);
  writeFileSync(keyStore, Buffer.concat([readFileSync(keyFile), readFileSync(caFile)]));
  return { caFile, keyStore };
}

export async function startApacheKafka() {
  const folder = mkdtempSync(join(tmpdir(), "labbook-kafka-"));
  const [plain, secure, controller] = (await Promise.all([freePort(), freePort(), freePort()])).map(
    (port) => `127.0.0.1:${port}`,
  );
  const { caFile, keyStore } = await certify(folder);
  const [username, password] = ["labbook", randomBytes(12).toString("hex")];
  const modules = "org.apache.kafka.common.security";
  const config = join(folder, "server.properties");
  writeFileSync(
    config,
    `process.roles=broker,controller
     node.id=1
     log.dirs=${join(folder, "data")}
     controller.quorum.voters=1@${controller}
     controller.listener.names=CONTROLLER
     listeners=PLAINTEXT://${plain},SASL_SSL://${secure},CONTROLLER://${controller}
     listener.security.protocol.map=PLAINTEXT:PLAINTEXT,SASL_SSL:SASL_SSL,CONTROLLER:PLAINTEXT
     ssl.keystore.type=PEM
     ssl.keystore.location=${keyStore}
     sasl.enabled.mechanisms=PLAIN,SCRAM-SHA-512
     listener.name.sasl_ssl.plain.sasl.jaas.config=${modules}.plain.PlainLoginModule required user_${username}="${password}";
     listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config=${modules}.scram.ScramLoginModule required;
     offsets.topic.replication.factor=1
     offsets.topic.num.partitions=1
     group.initial.rebalance.delay.ms=0
     transaction.state.log.replication.factor=1
     transaction.state.log.min.isr=1
     transaction.state.log.num.partitions=1
     log.cleaner.dedupe.buffer.size=2097152
     broker.heartbeat.interval.ms=250
     broker.session.timeout.ms=3000
     controller.quorum.election.timeout.ms=200`,
  );
  const cluster = `--cluster-id=${randomBytes(16).toString("base64url")}`;
  const scram = `--add-scram=SCRAM-SHA-512=[name=${username},password=${password}]`;
  await run("java", [...JAVA, "kafka.tools.StorageTool", "format", "-c", config, cluster, scram]);
  const command = ["java", ...JAVA, "kafka.Kafka", config];
  const start = () => runServer({ command, folder, ready: /Kafka Server started/, signal: "KILL" });
  let server = await start();
  return {
    address: plain,
    secure: { address: secure, caFile, username, password },
    stop: () => server.stop(),
    /** Ends the broker with SIGKILL. */
    kill: () => server.kill(),
    async revive() {
      server = await start();
    },
  };
}
