/**
 * Appends a run's events, and keeps the ledger equal to a fold over them. Appends are acknowledged
 * in log order, and each is folded in as soon as it is.
 */
import type { LogWriter } from "../log/event-log.ts";
import type { Draft, EventData, EventType, FetchEvent, KnownEvent, LogEvent } from "../log/events.ts";
import { sha256 } from "../log/line.ts";
import type { Attempt } from "./http/client.ts";
import { askedAt, foldEvent, foldReply } from "./ledger/fold.ts";
import type { Report } from "./ledger/fold-items.ts";
import { isKnownReply } from "./ledger/known-replies.ts";
import type { Ledger } from "./ledger/ledger.ts";
import { createRedactor } from "./redaction/rule.ts";

interface RecorderOptions {
  writer: LogWriter;
  ledger: Ledger;
  run: number | null;
  /** Fetches are recorded for the audit only, and nothing else is: the mirror stays as it is. */
  auditOnly: boolean;
  report: Report;
}

/** A body shorter than this is stored even when the log has it already. */
const DIGEST_WORTH_BYTES = 100;

const KEPT_IN_AUDIT: EventType[] = ["log_created", "run_started", "run_identified", "run_finished"];

export function createRecorder({ writer, ledger, run, auditOnly, report }: RecorderOptions) {
  const counts = { requests: 0, retries: 0 };
  const redacted = createRedactor(ledger);
  let gitlabNow = 0;

  async function append(drafts: Draft[], fold: (events: LogEvent[]) => void): Promise<void> {
    const events = await writer.append(drafts);
    fold(events);
    const { position, hash } = events.at(-1) ?? ledger.head;
    ledger.head = { position, hash };
  }

  function toDraft({ data, body }: Attempt, extra: Partial<Attempt["data"]> = {}): Draft {
    counts.requests++;
    if (data.attempt) counts.retries++;
    // An error page may be a proxy's, and so may its clock.
    if (data.status === 200 && !data.error) {
      gitlabNow = Math.max(
        gitlabNow,
        askedAt({ data, recorded_at: new Date().toISOString() }) + data.duration_ms,
      );
    }
    const hasBody = extra.unchanged === undefined && body.text !== '""';
    const marked = { ...data, ...extra, ...(auditOnly && { audit_only: true }) };
    return { type: "fetch", run, data: marked, ...(hasBody && { body: body.text }) };
  }

  const foldEach = (events: LogEvent[]) => {
    for (const event of events) foldEvent(ledger, event as KnownEvent, report);
  };

  return {
    run,
    counts,
    /** The latest time that GitLab has told. */
    gitlabNow: () => gitlabNow,

    async event<T extends EventType>(type: T, data: EventData<T>): Promise<void> {
      if (!auditOnly || KEPT_IN_AUDIT.includes(type)) return append([{ type, run, data } as Draft], foldEach);
      foldEvent(ledger, { type, run, data } as KnownEvent, report);
    },

    failure: (attempt: Attempt): Promise<void> => append([toDraft(redacted(attempt))], foldEach),

    /** Records the pages of one successful reply. `whole` says that none is missing. */
    async reply(received: Attempt[], whole = true): Promise<void> {
      const pages = received.map(redacted);
      const subject = pages[0]?.data.subject;
      if (!subject) return;
      const bodies = pages.map(({ body }) => body.json);
      const isLong = pages.some(({ body }) => body.text.length > DIGEST_WORTH_BYTES);
      const isKnown = whole && isLong && isKnownReply(ledger, subject, bodies);
      const drafts = pages.map((attempt, at) =>
        toDraft(attempt, {
          ...((pages.length > 1 || !whole) && {
            page: { number: at + 1, of: pages.length, complete: whole },
          }),
          ...(isKnown && { unchanged: sha256(attempt.body.text) }),
        }),
      );
      await append(drafts, (events) =>
        foldReply(
          ledger,
          events as FetchEvent[],
          { subject, bodies: isKnown ? null : bodies, whole },
          report,
        ),
      );
    },
  };
}

export type Recorder = ReturnType<typeof createRecorder>;
