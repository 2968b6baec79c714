import { MINUTE } from "./duration.ts";
import { optional, setting } from "./setting.ts";
import * as kind from "./setting-kinds.ts";

/** Where a team keeps the log and the tables. */
export const TEAM_SETTINGS = {
  log: optional(kind.text, "kafka://host:port[,host:port]/topic; files in the home without it"),
  kafkaTls: setting<boolean>(kind.toggle, false, "Reach the brokers by TLS"),
  kafkaCaFile: optional(kind.path, "A PEM file with the certificate of the brokers' CA; turns TLS on"),
  kafkaUsername: optional(kind.text, "The SASL user; turns SASL on"),
  kafkaPassword: optional(kind.text, "The SASL password", { secret: true }),
  kafkaMechanism: setting<"plain" | "scram_sha_256" | "scram_sha_512">(
    kind.oneOf(["plain", "scram_sha_256", "scram_sha_512"]),
    "scram_sha_256",
    "The SASL mechanism",
  ),
  kafkaRetryFor: setting(
    kind.duration,
    MINUTE,
    "How long a sync or a replay waits for a broker to come back",
  ),
  databaseUrl: optional(kind.text, "postgres://…; PGlite in the home without it", { secret: true }),
};
