import type { Head, LogWriter } from "./event-log.ts";
import type { LogEvent } from "./events.ts";
import { checkLink, seal } from "./line.ts";

/** What a store must do for a writer. */
export interface Sink {
  head: Head;
  /** Makes the events durable, all or none. It is never called while an earlier call runs. */
  commit(events: LogEvent[]): Promise<void>;
  close(): Promise<void>;
}

/** Chains appends in call order. Those that arrive during one commit share the next. */
export function createWriter(sink: Sink, now: () => Date): LogWriter {
  let sealed = sink.head;
  let acknowledged = sink.head;
  let gathering: LogEvent[] | undefined;
  // Once a commit rejects, so does every later one: their events chain to a link that is not stored.
  let lastCommit = Promise.resolve();
  let closed = false;

  function commitSoon(events: LogEvent[]): Promise<void> {
    if (closed) throw new Error("The log's writer is closed");
    if (!gathering) {
      const group: LogEvent[] = [];
      gathering = group;
      lastCommit = lastCommit.then(async () => {
        await new Promise(setImmediate);
        gathering = undefined;
        await sink.commit(group);
        const { position, hash } = group.at(-1) ?? acknowledged;
        acknowledged = { position, hash };
      });
    }
    for (const event of events) gathering.push(event);
    sealed = events.at(-1) ?? sealed;
    return lastCommit;
  }

  return {
    head: () => acknowledged,
    async append(drafts) {
      const events: LogEvent[] = [];
      for (const draft of drafts) events.push(seal(draft, events.at(-1) ?? sealed, now()));
      if (events.length > 0) await commitSoon(events);
      return events;
    },
    async appendSealed(events) {
      for (const [at, event] of events.entries()) checkLink(events[at - 1] ?? sealed, event);
      if (events.length > 0) await commitSoon(events);
    },
    async close() {
      if (closed) return;
      closed = true;
      await lastCommit.catch(() => {});
      await sink.close();
    },
  };
}
