import { LabbookError } from "../base/errors.ts";
import { absolutePath } from "../base/home.ts";
import type { Settings } from "../base/settings.ts";
import type { EventLog } from "./event-log.ts";
import { createFileLog } from "./file/file-log.ts";
import { erasingOnRead } from "./redaction/on-read.ts";

/** The log in a folder or at a Kafka URL; by default the mirror's own. Nothing is read or created yet. */
export async function openLog(settings: Settings, location = settings.log): Promise<EventLog> {
  if (location === undefined) return createFileLog({ folder: settings.home.log });
  const scheme = /^([a-z][a-z\d+.-]+):\/\//i.exec(location)?.[1]?.toLowerCase();
  if (scheme === undefined) return createFileLog({ folder: absolutePath(location) });
  if (scheme === "kafka") {
    return erasingOnRead((await import("./kafka/kafka-log.ts")).createKafkaLog(location, settings));
  }
  throw new LabbookError("SETTINGS", `A log cannot be kept at a ${scheme}:// URL.`, {
    suggestion: "Give a folder, or kafka://host:port[,host:port]/topic.",
  });
}
