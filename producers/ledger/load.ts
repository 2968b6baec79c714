import { join } from "node:path";
import { readIfPresent, replaceFile } from "../../base/files.ts";
import { makePrivateFolder } from "../../base/home.ts";
import { createGrouper, isAuditOnly, successfulReply } from "../../log/entries.ts";
import { type EventLog, holds } from "../../log/event-log.ts";
import { foldEvent, foldReply } from "./fold.ts";
import { emptyLedger, LEDGER_VERSION, type Ledger } from "./ledger.ts";

const fileIn = (cacheFolder: string) => join(cacheFolder, "ledger.json");

async function cachedLedger(log: EventLog, cacheFolder: string): Promise<Ledger | undefined> {
  let ledger: Ledger;
  try {
    ledger = JSON.parse(String(await readIfPresent(fileIn(cacheFolder))));
  } catch {
    return undefined;
  }
  return ledger?.version === LEDGER_VERSION && (await holds(log, ledger.head)) ? ledger : undefined;
}

/** The ledger at the log's head: from the cached one where that belongs to this log, else from position 1. */
export async function loadLedger(log: EventLog, cacheFolder: string): Promise<Ledger> {
  return foldToHead(log, (await cachedLedger(log, cacheFolder)) ?? emptyLedger());
}

async function foldToHead(log: EventLog, ledger: Ledger): Promise<Ledger> {
  const isFromCache = ledger.head.position > 0;
  const grouper = createGrouper();
  const ignore = () => {};
  for await (const events of log.read(ledger.head.position + 1)) {
    for (const entry of grouper.push(events)) {
      // The cached digests are of text that has been erased since.
      if (isFromCache && entry.event.type === "redacted") return foldToHead(log, emptyLedger());
      if (isAuditOnly(entry)) continue;
      const reply = successfulReply(entry);
      if (reply) foldReply(ledger, entry.pages, reply, ignore);
      else foldEvent(ledger, entry.event, ignore);
    }
    const { position, hash } = events.at(-1) ?? ledger.head;
    ledger.head = { position, hash };
  }
  return ledger;
}

/** A cache that cannot be written costs the next run some time, and nothing else. */
export async function cacheLedger(ledger: Ledger, cacheFolder: string): Promise<void> {
  try {
    makePrivateFolder(cacheFolder);
    await replaceFile(fileIn(cacheFolder), JSON.stringify(ledger));
  } catch {}
}
