import { z } from "zod";
import { compiled } from "../base/compiled.ts";
import {
  EVENT_DATA,
  type EventType,
  type FetchEvent,
  type KnownEvent,
  type LogEvent,
  type Subject,
} from "./events.ts";
import { LogDamage } from "./line.ts";

/** The smallest step of a fold over the log: one event, or all the pages of one listing. */
export interface Entry {
  /** The entry's last event. */
  event: KnownEvent;
  /** For a fetch, each page in order; `event` is the last. */
  pages: FetchEvent[];
}

function known(event: LogEvent): KnownEvent | undefined {
  if (!Object.hasOwn(EVENT_DATA, event.type)) return undefined;
  const data = compiled<z.ZodType>(EVENT_DATA[event.type as EventType]).safeParse(event.data);
  if (!data.success) throw new LogDamage(event.position, z.prettifyError(data.error).replace(/\s+/g, " "));
  return { ...event, data: data.data } as KnownEvent;
}

/** Groups a stream of events into entries, passing over the types that this version does not know. */
export function createGrouper() {
  let pages: FetchEvent[] = [];
  return {
    /** Whether a listing has begun and not ended. A fold must not stop for good at such a position. */
    isMidListing: () => pages.length > 0,
    push(events: LogEvent[]): Entry[] {
      const entries: Entry[] = [];
      for (const stored of events) {
        const event = known(stored);
        const page = event?.type === "fetch" ? event.data.page : undefined;
        // Appends are atomic, so only a copy that was cut short can hold half a listing.
        if (page?.number !== pages.length + 1) pages = [];
        if (event?.type === "fetch") pages.push(event);
        if (page && page.number < page.of) continue;
        if (event) entries.push({ event, pages });
        pages = [];
      }
      return entries;
    },
  };
}

export interface Reply {
  subject: Subject;
  /** Each page's parsed body. Null where the reply was noted by its digest alone. */
  bodies: unknown[] | null;
  /** No page is missing. */
  whole: boolean;
}

/** The entry's reply, if it is a successful fetch. The caller decides about `audit_only` ones. */
export function successfulReply({ event, pages }: Entry): Reply | undefined {
  if (event.type !== "fetch" || event.data.status !== 200 || event.data.error !== undefined) return undefined;
  const { subject, page, unchanged } = event.data;
  return {
    subject,
    bodies: unchanged === undefined ? pages.map((each) => JSON.parse(each.body ?? "null")) : null,
    whole: !page || (page.complete && pages.length === page.of),
  };
}

export const isAuditOnly = ({ event }: Entry): boolean =>
  event.type === "fetch" && event.data.audit_only === true;
