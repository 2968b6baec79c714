/** One event as one line of text, and the hash chain over those lines. */
import { hash } from "node:crypto";
import { z } from "zod";
import { compiled } from "../base/compiled.ts";
import { LabbookError } from "../base/errors.ts";
import type { Head } from "./event-log.ts";
import { type Draft, EVENT_DATA, type LogEvent } from "./events.ts";

const FORMAT_VERSION = 1;

export const EMPTY_HEAD: Head = { position: 0, hash: "0".repeat(64) };

const DIGEST_KEY = ',"body_digest":';
const HASH_KEY = ',"hash":"';
const BODY_KEY = '","body":';

const headerSchema = z.object({
  position: z.int().positive(),
  type: z.string(),
  run: z.int().nullable(),
  recorded_at: z.string(),
  data: z.unknown(),
  body_digest: z.string().nullable(),
});

export const sha256 = (text: string): string => hash("sha256", text);

/** Damage, with the first position that it affects. */
export class LogDamage extends LabbookError {
  readonly position: number;

  constructor(position: number, cause: string) {
    super("LOG_DAMAGED", `The log is damaged at position ${position}: ${cause}.`, {
      suggestion: "Nothing was skipped or changed. Restore the log from a copy or a backup.",
    });
    this.position = position;
  }
}

export function seal(draft: Draft, previous: Head, recordedAt: Date): LogEvent {
  const body = draft.body ?? null;
  const fields = {
    position: previous.position + 1,
    type: draft.type,
    run: draft.run,
    recorded_at: recordedAt.toISOString(),
    data: compiled<z.ZodType>(EVENT_DATA[draft.type]).parse(draft.data),
    body_digest: body === null ? null : sha256(body),
  };
  const header = JSON.stringify({ v: FORMAT_VERSION, ...fields }).slice(0, -1);
  if (header.indexOf(DIGEST_KEY) !== header.lastIndexOf(DIGEST_KEY) || body?.includes("\n")) {
    throw new Error(`A ${draft.type} event cannot be written as one unambiguous line`);
  }
  return { ...fields, header, body, hash: sha256(previous.hash + header) };
}

export const toLine = (event: LogEvent): string =>
  `${event.header}${HASH_KEY}${event.hash}${BODY_KEY}${event.body ?? "null"}}`;

/** Reads a line without parsing its body. `expected` is the position to blame if it cannot be read. */
export function fromLine(line: string, expected: number): LogEvent {
  const version = Number(/^\{"v":(\d+),/.exec(line)?.[1]);
  if (version > FORMAT_VERSION) {
    throw new LabbookError(
      "LOG_DAMAGED",
      `Position ${expected} is in log format ${version}, and this labbook reads formats up to ${FORMAT_VERSION}.`,
      { suggestion: "Upgrade labbook. The log was not changed." },
    );
  }
  const hashAt = line.indexOf(HASH_KEY, line.indexOf(DIGEST_KEY));
  const bodyAt = hashAt + HASH_KEY.length + 64;
  const header = line.slice(0, hashAt);
  const framed = version >= 1 && hashAt > 0 && line.startsWith(BODY_KEY, bodyAt) && line.endsWith("}");
  const fields = framed ? parseHeader(header) : undefined;
  if (!fields) throw new LogDamage(expected, "the line is not an event");
  const body = line.slice(bodyAt + BODY_KEY.length, -1);
  // Spelt out, because a spread followed by further fields makes a replay markedly slower.
  return {
    position: fields.position,
    type: fields.type,
    run: fields.run,
    recorded_at: fields.recorded_at,
    data: fields.data,
    body_digest: fields.body_digest,
    header,
    hash: line.slice(bodyAt - 64, bodyAt),
    body: body === "null" && fields.body_digest === null ? null : body,
  };
}

function parseHeader(header: string) {
  try {
    return compiled(headerSchema).parse(JSON.parse(`${header}}`));
  } catch {
    return undefined;
  }
}

/** Throws unless `event` is the link that follows `previous`. */
export function checkLink(previous: Head, event: LogEvent): void {
  const position = previous.position + 1;
  if (event.position !== position) {
    throw new LogDamage(position, `the next event has position ${event.position}`);
  }
  if (event.hash !== sha256(previous.hash + event.header)) {
    throw new LogDamage(position, "the event does not match its hash");
  }
}
