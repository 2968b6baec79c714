/**
 * What each type of log event says. This is a permanent format (docs/log-format.md): a field may be
 * added as optional, but none is ever removed, renamed or given a new meaning.
 */
import { z } from "zod";

const id = z.int();
const time = z.string();
const count = z.int().nonnegative();
const itemType = z.enum(["issue", "merge_request"]);
const item = z.object({ id, iid: id });

/** What a request asked about. `kind` is open: a reader passes over one that it does not know. */
const subject = z.object({
  kind: z.string(),
  project_id: id.optional(),
  item_type: itemType.optional(),
  item_id: id.optional(),
  iid: id.optional(),
  /** The items that a bulk request named, or that an item list held. */
  iids: z.array(id).optional(),
  /** The group, or the project as it was typed. */
  name: z.string().optional(),
});

/** How far a pass over a project's issues or merge requests has come, so that it can be resumed. */
const walk = z.object({
  scope: z.enum(["changed", "open", "all"]),
  /** GitLab's time when the pass began. */
  started_at: time,
  /** The pass covers items updated at or after this; null covers all. */
  since: time.nullable(),
  /** It goes on with items updated at or before this; null starts from the newest. */
  before: time.nullable(),
  /** The cursor that the pass has earned, once it is done. */
  cursor: time.nullable(),
  /** An entry could not be read, and `cursor` stays before it. */
  held: z.boolean().optional(),
  done: z.boolean(),
});

const fetch = z.object({
  subject,
  request: z.object({
    method: z.enum(["GET", "POST"]),
    /** Below the instance's URL, with the query string. */
    path: z.string(),
    graphql: z.object({ query: z.string(), variables: z.record(z.string(), z.unknown()) }).optional(),
  }),
  /** Null when no reply came. */
  status: z.int().nullable(),
  /** Why the reply cannot be used, where the status does not say. */
  error: z.string().optional(),
  headers: z.record(z.string(), z.string()),
  duration_ms: count,
  /** Which try this was, from the second on. */
  attempt: count.optional(),
  /** The pages of one listing stand together in the log. Only a complete listing proves absence. */
  page: z.object({ number: count, of: count, complete: z.boolean() }).optional(),
  walk: walk.optional(),
  /** The fields that were left out of the body. */
  omitted: z.array(z.string()).optional(),
  /** The positions of the redactions whose rules erased text from the body before it was appended. */
  redacted_by: z.array(id).optional(),
  /** The digest of a body that is not stored, because the log already holds all that it says. */
  unchanged: z.string().optional(),
  /** Recorded for the audit only: nothing is derived from it. */
  audit_only: z.boolean().optional(),
});

const problem = z.object({
  code: z.string(),
  message: z.string(),
  project: z.string().optional(),
  kind: z.string().optional(),
});

const kindCoverage = z.object({
  /** By GitLab's clock, every change that moves `updated_at` before this time is in the log. */
  fresh_as_of: time.nullable(),
  /** Items for which this kind is still to fetch. */
  pending: count,
  blocked: z.string().optional(),
  off: z.boolean().optional(),
});

const projectCoverage = z.object({
  project_id: id,
  kinds: z.record(z.string(), kindCoverage),
  /** Every open item, and every item, has been read with its threads since this time. */
  open_swept_at: time.nullable(),
  all_swept_at: time.nullable(),
  /** Items whose sweep is due and not done. */
  sweep_pending: count,
});

/** What a redaction erases, now and from every later reply. */
const redactionRule = z.object({
  /** A comment's body, or an item's title and description. */
  target: z.object({ type: z.enum(["note", "issue", "merge_request"]), id }),
  /** Tell a quotation of the text without holding it. */
  fingerprints: z.array(z.string()),
});

/** How one earlier body is rewritten. */
const erasure = z.object({
  position: id,
  /** Each start and end, in UTF-16 code units of the body's JSON text. */
  spans: z.array(z.tuple([count, count])),
  /** Of the body once it is rewritten. */
  digest: z.string(),
});

export const RUN_ENDINGS = ["succeeded", "partial", "failed", "interrupted"] as const;

export const EVENT_DATA = {
  log_created: z.object({ log_id: z.string(), gitlab_url: z.string() }),
  run_started: z.object({
    command: z.string(),
    trigger: z.string(),
    targets: z.array(z.string()),
    gitlab_url: z.string(),
    version: z.string(),
  }),
  /** The run passed the check of host and user. A null viewer has no token. */
  run_identified: z.object({
    gitlab_url: z.string(),
    viewer: z.object({ id, username: z.string() }).nullable(),
  }),
  scope_changed: z.object({
    added: z.array(id),
    /** All the groups that are followed. */
    groups: z.array(z.string()),
    /** All the projects that were asked for and have not been found yet. */
    wanted: z.array(z.string()),
  }),
  fetch,
  items_gone: z.object({ project_id: id, item_type: itemType, items: z.array(item) }),
  coverage: z.object({ projects: z.array(projectCoverage), todos: kindCoverage.optional() }),
  project_removed: z.object({ project_id: id }),
  redacted: redactionRule.extend({ erasures: z.array(erasure) }),
  run_finished: z.object({
    status: z.enum(RUN_ENDINGS),
    stages: z.record(z.string(), count),
    rate_limited_ms: count,
    created: count,
    changed: count,
    gone: count,
    problems: z.array(problem),
    warnings: z.array(z.string()),
  }),
};

export type EventType = keyof typeof EVENT_DATA;
export type EventData<T extends EventType> = z.infer<(typeof EVENT_DATA)[T]>;

export type Fetch = EventData<"fetch">;
export type Subject = Fetch["subject"];
export type Walk = z.infer<typeof walk>;
export type Problem = z.infer<typeof problem>;
export type RedactionRule = z.infer<typeof redactionRule>;
export type Erasure = z.infer<typeof erasure>;
export type KindCoverage = z.infer<typeof kindCoverage>;
export type ProjectCoverage = z.infer<typeof projectCoverage>;

/** An event before the log gives it a position. `body` is JSON text on one line. */
export type Draft = {
  [T in EventType]: { type: T; run: number | null; data: EventData<T>; body?: string };
}[EventType];

/** An event as it is stored. Its type may be one that a later version wrote. */
export interface LogEvent {
  position: number;
  type: string;
  run: number | null;
  recorded_at: string;
  data: unknown;
  body_digest: string | null;
  hash: string;
  body: string | null;
  /** The exact text that `hash` covers. */
  header: string;
}

export type KnownEvent = {
  [T in EventType]: Omit<LogEvent, "type" | "data"> & { type: T; data: EventData<T> };
}[EventType];

export type FetchEvent = Extract<KnownEvent, { type: "fetch" }>;
