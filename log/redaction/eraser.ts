/**
 * Carries out what `redacted` events say. They name spans and never text, so nothing here knows what
 * a body means, and every version of labbook rewrites a body to the same bytes.
 */
import { type Erasure, EVENT_DATA, type LogEvent } from "../events.ts";
import { LogDamage, sha256 } from "../line.ts";

/** What stands where text was erased. It is part of the log's format. */
export const REDACTED = "[redacted]";

export type Span = Erasure["spans"][number];

/** The spans are in order, and do not overlap. */
export function withoutSpans(text: string, spans: Span[]): string {
  const kept = spans.map(([start], at) => text.slice(spans[at - 1]?.[1] ?? 0, start));
  return [...kept, text.slice(spans.at(-1)?.[1] ?? 0)].join(REDACTED);
}

export const isRedaction = (event: LogEvent): boolean => event.type === "redacted";

export function erasuresIn(event: LogEvent): Erasure[] {
  if (!isRedaction(event)) return [];
  const data = EVENT_DATA.redacted.safeParse(event.data).data;
  if (!data) throw new LogDamage(event.position, "the redaction cannot be read");
  return data.erasures;
}

/** Erases what the redactions among `events` name. Those are in log order. */
export function createEraser(events: LogEvent[]) {
  const byPosition = new Map<number, Erasure[]>();
  for (const erasure of events.flatMap(erasuresIn)) {
    byPosition.set(erasure.position, [...(byPosition.get(erasure.position) ?? []), erasure]);
  }
  return {
    positions: [...byPosition.keys()],
    /** Gives the same event where there is nothing left to erase. */
    erase(event: LogEvent): LogEvent {
      let { body } = event;
      if (body === null) return event;
      for (const { spans, digest } of byPosition.get(event.position) ?? []) {
        // Only the body that the spans were taken from gives the digest, so none is cut twice.
        const erased = withoutSpans(body, spans);
        if (sha256(erased) === digest) body = erased;
      }
      return body === event.body ? event : { ...event, body };
    },
  };
}

export type Eraser = ReturnType<typeof createEraser>;
