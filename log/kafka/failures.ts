/** What kafkajs's errors mean for a log. */
import { LabbookError, messageOf } from "../../base/errors.ts";
import { LogDamage } from "../line.ts";
import type { Address } from "./address.ts";

interface KafkaError {
  name?: string;
  type?: string;
  code?: number | string;
  retriable?: boolean;
  cause?: unknown;
  errors?: unknown[];
}

/** kafkajs wraps an error once for each layer that gave up on it. */
function rootOf(error: unknown): KafkaError {
  const { cause, errors, type } = error as KafkaError;
  const inner = type === undefined ? (cause ?? errors?.[0]) : undefined;
  return inner ? rootOf(inner) : (error as KafkaError);
}

/** The protocol's name for the error, or "" if the broker did not answer with one. */
export const errorType = (error: unknown): string => rootOf(error).type ?? "";

const FENCED = ["INVALID_PRODUCER_EPOCH", "INVALID_PRODUCER_ID_MAPPING", "INVALID_TXN_STATE"];

export const unreachable = ({ location }: Address, error: unknown) =>
  new LabbookError(
    "LOG_UNREACHABLE",
    `The log at ${location} cannot be reached (${messageOf(rootOf(error))}).`,
    {
      suggestion:
        "Check that the brokers run and advertise an address that this machine can reach, and whether they " +
        "want LABBOOK_KAFKA_TLS or LABBOOK_KAFKA_USERNAME. Then run the command again: nothing is lost or doubled.",
    },
  );

export const fenced = ({ location }: Address) =>
  new LabbookError("BUSY", `A newer writer has taken over ${location}, or the broker gave up on this one.`, {
    suggestion: "Only one machine should sync into a topic. All that this run recorded before is safe.",
  });

/** The error to give up with, or undefined if another try may succeed. */
export function finalError(address: Address, error: unknown): LabbookError | undefined {
  if (error instanceof LabbookError) return error;
  const root = rootOf(error);
  const { name, type = "", code, retriable } = root;
  const refused = (suggestion: string) =>
    new LabbookError("SETTINGS", `${address.location} cannot be used (${messageOf(root)}).`, { suggestion });
  if (FENCED.includes(type)) return fenced(address);
  if (type === "OFFSET_OUT_OF_RANGE")
    return new LogDamage(1, `records were deleted from ${address.location}`);
  if (type.endsWith("AUTHORIZATION_FAILED")) {
    return refused("Give this user the ACLs that docs/deployment.md lists.");
  }
  if (name === "KafkaJSSASLAuthenticationError" || type.includes("SASL")) {
    return refused("Check LABBOOK_KAFKA_USERNAME, LABBOOK_KAFKA_PASSWORD and LABBOOK_KAFKA_MECHANISM.");
  }
  if (/CERT|VERIFY/.test(String(code))) {
    return refused(
      "Set LABBOOK_KAFKA_CA_FILE to the brokers' CA, and use a host name that their certificate has.",
    );
  }
  if (name === "KafkaJSNotImplemented")
    return refused("The topic's records must be compressed with gzip, or not at all.");
  const isRefusal = type !== "" && retriable === false;
  return isRefusal ? unreachable(address, error) : undefined;
}
