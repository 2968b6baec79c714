/** Checks the chain, which every read does, and each body against its digest, which no other read does. */
import { createGrouper } from "./entries.ts";
import type { EventLog, Head } from "./event-log.ts";
import type { LogEvent } from "./events.ts";
import { checkLink, EMPTY_HEAD, LogDamage, sha256 } from "./line.ts";
import { erasuresIn, isRedaction, REDACTED } from "./redaction/eraser.ts";

export interface VerifyOptions {
  /** An event that is known to be sound. Only those after it are checked. */
  after?: Head;
  onEvent?: (event: LogEvent) => void;
}

export interface Verdict {
  /** The last event that was read. */
  head: Head;
  redactions: number;
  /** At the first bad position. */
  damage: LogDamage | undefined;
}

const NO_MATCH = "the body does not match its digest";

export async function verifyLog(log: EventLog, options: VerifyOptions = {}): Promise<Verdict> {
  const { after = EMPTY_HEAD, onEvent } = options;
  const grouper = createGrouper();
  /** The digests of the bodies that are not as they were appended. A later redaction must vouch for each. */
  const altered = new Map<number, string | null>();
  const vouched = new Map<number, { digest: string; by: number }>();
  let head = after;
  let redactions = 0;

  async function readOn(): Promise<void> {
    for await (const events of log.read(head.position + 1)) {
      for (const event of events) {
        checkLink(head, event);
        grouper.push([event]);
        const digest = event.body === null ? null : sha256(event.body);
        if (digest !== event.body_digest) {
          if (!event.body?.includes(REDACTED)) throw new LogDamage(event.position, NO_MATCH);
          altered.set(event.position, digest);
        }
        for (const { position, digest } of erasuresIn(event)) {
          if (position > after.position) vouched.set(position, { digest, by: event.position });
        }
        if (isRedaction(event)) redactions++;
        head = { position: event.position, hash: event.hash };
        onEvent?.(event);
      }
    }
  }

  function faultAt(position: number): string | undefined {
    const erasure = vouched.get(position);
    if (erasure && erasure.digest === altered.get(position)) return undefined;
    return erasure && !altered.has(position)
      ? `the body still holds text that the redaction at position ${erasure.by} erased`
      : NO_MATCH;
  }

  try {
    await readOn();
    // A redaction that began meanwhile may have rewritten what was read.
    if (altered.size > 0) await readOn();
  } catch (error) {
    if (!(error instanceof LogDamage)) throw error;
    return { head, redactions, damage: error };
  }
  for (const position of [...altered.keys(), ...vouched.keys()].sort((a, b) => a - b)) {
    const fault = faultAt(position);
    if (fault) return { head, redactions, damage: new LogDamage(position, fault) };
  }
  return { head, redactions, damage: undefined };
}
