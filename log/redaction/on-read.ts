import type { EventLog } from "../event-log.ts";
import type { LogEvent } from "../events.ts";
import { createEraser, isRedaction } from "./eraser.ts";

/**
 * For a store that cannot rewrite what it holds: its readers get erased bodies all the same.
 * A redaction comes after what it erases, so a read first looks ahead, at each position only once.
 */
export function erasingOnRead(log: EventLog): EventLog {
  const redactions = new Map<number, LogEvent>();
  let eraser = createEraser([]);
  /** Every redaction from `first` to `last` is known. */
  let searched: { first: number; last: number } | undefined;

  async function search(first: number, last: number): Promise<void> {
    if (first > last) return;
    for await (const events of log.read(first)) {
      const found = events.filter(isRedaction);
      for (const event of found) redactions.set(event.position, event);
      if (found.length > 0)
        eraser = createEraser([...redactions.values()].sort((a, b) => a.position - b.position));
      if ((events.at(-1)?.position ?? last) >= last) return;
    }
  }

  async function* read(from: number): AsyncIterable<LogEvent[]> {
    const { position: head } = await log.head();
    if (from > head) return;
    const { first, last } = searched ?? { first: head + 1, last: head };
    await search(from, first - 1);
    await search(last + 1, head);
    searched = { first: Math.min(from, first), last: Math.max(head, last) };
    for await (const events of log.read(from)) {
      const known = events.filter(({ position }) => position <= head);
      if (known.length > 0) yield known.map(eraser.erase);
      if (known.length < events.length) return;
    }
  }

  return { ...log, read };
}
