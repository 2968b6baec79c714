/** A reply's body in the form that the log keeps. */
import { randomUUID } from "node:crypto";

export interface RecordedBody {
  /** Compact JSON. A reply that is not JSON is kept as one JSON string. */
  text: string;
  /** Undefined where the reply is not JSON. */
  json: unknown;
  omitted: string[];
}

/** Secrets, and patch text. */
const OMITTED = [
  "runners_token",
  "import_url",
  "incoming_email_token",
  "feed_token",
  "private_token",
  "diff",
];
const HAS_OMITTED = new RegExp(`"(?:${OMITTED.join("|")})"\\s*:`);

const MAY_HAVE_HUGE_NUMBER = /[:,[]\s*-?\d{16}/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** Rewrites JSON text compactly. Integers beyond 2^53 keep their digits, which `JSON.parse` would round. */
function rewriteJson(text: string, replacer?: (key: string, value: unknown) => unknown): string {
  if (!MAY_HAVE_HUGE_NUMBER.test(text)) return JSON.stringify(JSON.parse(text), replacer);
  const mark = randomUUID();
  const guarded = text.replace(STRING_OR_NUMBER, (token) =>
    /^-?\d{16,}$/.test(token) ? `"${mark}${token}"` : token,
  );
  return JSON.stringify(JSON.parse(guarded), replacer).replace(new RegExp(`"${mark}(-?\\d+)"`, "g"), "$1");
}

export function toRecordedBody(raw: string): RecordedBody {
  let json: unknown;
  try {
    json = JSON.parse(raw);
  } catch {
    return { text: JSON.stringify(raw), json: undefined, omitted: [] };
  }
  if (!HAS_OMITTED.test(raw) && !MAY_HAVE_HUGE_NUMBER.test(raw))
    return { text: JSON.stringify(json), json, omitted: [] };
  const omitted = new Set<string>();
  const text = rewriteJson(raw, (key, value) => {
    if (!OMITTED.includes(key) || typeof value !== "string") return value;
    omitted.add(key);
    return undefined;
  });
  return { text, json: JSON.parse(text), omitted: [...omitted] };
}
