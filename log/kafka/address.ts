/** Where a topic is and how to reach it, from a URL and the settings. */
import { readFileSync } from "node:fs";
import type { ConnectionOptions } from "node:tls";
import { LabbookError, messageOf } from "../../base/errors.ts";
import type { Settings } from "../../base/settings.ts";

export interface Address {
  /** The URL, which holds no secret. */
  location: string;
  brokers: string[];
  topic: string;
  ssl: ConnectionOptions | undefined;
  sasl: { mechanism: string; username: string; password: string } | undefined;
}

const BROKER = /^[\w.-]+(?::(\d{1,5}))?$/;
const TOPIC = /^(?!\.\.?$)[\w.-]{1,249}$/;
const DEFAULT_PORT = 9092;

const refuse = (message: string, suggestion: string) => new LabbookError("SETTINGS", message, { suggestion });

function parseUrl(url: string): Pick<Address, "brokers" | "topic"> {
  if (/[@?]/.test(url)) {
    throw refuse(
      "A kafka:// URL cannot hold a user, a password or options.",
      "Set LABBOOK_KAFKA_USERNAME, LABBOOK_KAFKA_PASSWORD and LABBOOK_KAFKA_TLS instead.",
    );
  }
  const wrong = (cause: string) =>
    refuse(
      `${url} ${cause}.`,
      "It takes kafka://host:port[,host:port]/topic; a topic has letters, digits and . _ -",
    );
  const [, hosts = "", topic = ""] = /^kafka:\/\/([^/]*)\/(.*?)\/?$/i.exec(url) ?? [];
  if (!TOPIC.test(topic)) throw wrong("names no valid topic");
  const brokers = hosts.split(",").map((typed) => {
    const [broker, port] = BROKER.exec(typed.trim()) ?? [];
    if (!broker || Number(port) < 1 || Number(port) > 65_535)
      throw wrong(`has "${typed}" for a host and port`);
    return port ? broker : `${broker}:${DEFAULT_PORT}`;
  });
  return { brokers, topic };
}

function tlsOf({ kafkaTls, kafkaCaFile }: Settings): Address["ssl"] {
  if (kafkaCaFile === undefined) return kafkaTls ? {} : undefined;
  try {
    return { ca: readFileSync(kafkaCaFile) };
  } catch (error) {
    throw refuse(`The brokers' CA cannot be read (${messageOf(error)}).`, "Check LABBOOK_KAFKA_CA_FILE.");
  }
}

function saslOf({ kafkaUsername: username, kafkaPassword: password, kafkaMechanism }: Settings) {
  if (username === undefined && password === undefined) return undefined;
  if (username === undefined || password === undefined) {
    throw refuse(
      "SASL needs a user and a password.",
      "Set both LABBOOK_KAFKA_USERNAME and LABBOOK_KAFKA_PASSWORD.",
    );
  }
  return { mechanism: kafkaMechanism.replaceAll("_", "-"), username, password };
}

export function addressOf(url: string, settings: Settings): Address {
  const { brokers, topic } = parseUrl(url);
  const location = `kafka://${brokers.join(",")}/${topic}`;
  return { location, brokers, topic, ssl: tlsOf(settings), sasl: saslOf(settings) };
}
