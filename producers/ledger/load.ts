import { createGrouper, isAuditOnly, successfulReply } from "../../log/entries.ts";
import { type EventLog, holds } from "../../log/event-log.ts";
import { readCachedLedger } from "./cache.ts";
import { foldEvent, foldReply } from "./fold.ts";
import { emptyLedger, type Ledger } from "./ledger.ts";

/** The ledger at the log's head: from the cached one where that belongs to this log, else from position 1. */
export async function loadLedger(log: EventLog, cacheFolder: string): Promise<Ledger> {
  const cached = await readCachedLedger(cacheFolder);
  return foldToHead(log, cached && (await holds(log, cached.head)) ? cached : emptyLedger());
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
