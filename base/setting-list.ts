import { DAY, MINUTE, SECOND } from "./duration.ts";
import * as kind from "./setting-kinds.ts";

export interface Setting<T> {
  kind: kind.Kind<NonNullable<T>>;
  fallback: T;
  summary: string;
  /** The environment variable, where it is not the key in upper snake case after `LABBOOK_`. */
  variable?: string;
  /** The value never appears in a message. */
  secret?: boolean;
}

type Extra = Pick<Setting<unknown>, "variable" | "secret">;

const setting = <T>(of: kind.Kind<NonNullable<T>>, fallback: T, summary: string, extra?: Extra) =>
  ({ kind: of, fallback, summary, ...extra }) as Setting<T>;

const optional = <T>(of: kind.Kind<NonNullable<T>>, summary: string, extra?: Extra) =>
  setting<T | undefined>(of, undefined, summary, extra);

const points = (fallback: number, summary: string) =>
  setting<number>(kind.number(0, 1e6, { whole: false }), fallback, summary);

const halfLife = (days: number, of: string) =>
  setting<number>(kind.number(0.01, 1e6, { whole: false }), days, `Days in which ${of} points halve`);

/** What a sync fetches beyond items and their threads. Each can be switched off. */
export const OPTIONAL_KINDS = [
  "state_events",
  "label_events",
  "milestone_events",
  "links",
  "closes",
  "files",
  "approvals",
  "line_ranges",
  "todos",
] as const;

/** Every key of config.json. The reference page is generated from this list. */
export const SETTINGS = {
  gitlabUrl: optional(kind.gitlabUrl, "The GitLab instance; may have a sub-path", { variable: "GITLAB_URL" }),
  gitlabToken: optional(kind.secret, "An access token with the read_api scope", {
    variable: "GITLAB_TOKEN",
    secret: true,
  }),
  tokenCommand: optional(kind.text, "A command that prints the token, used where gitlabToken is not set"),
  caFile: optional(kind.path, "A PEM file with the certificate of a private CA"),
  defaultProject: optional(kind.text, "Stands in for -p in CLI queries; --all lifts it"),
  skip: setting<(typeof OPTIONAL_KINDS)[number][]>(
    kind.listOf(kind.oneOf(OPTIONAL_KINDS)),
    [],
    "Kinds that a sync does not fetch",
  ),
  concurrency: setting<number>(kind.number(1, 64), 8, "Requests in flight"),
  maxRequestsPerSecond: optional(kind.number(0.01, 10_000, { whole: false }), "A fixed cap on the rate"),
  quotaReserve: setting<number>(kind.number(0, 90), 10, "Percent of GitLab's rate limit that is left free"),
  requestTimeout: setting(kind.duration, 30 * SECOND, "How long a request may go unanswered"),
  retryFor: setting(kind.duration, 15 * SECOND, "How long a failing request is retried"),
  graphql: setting<boolean>(kind.toggle, true, "Fetch in bulk through GraphQL where the server has it"),
  sweepOpenEvery: setting(kind.duration, DAY, "How often open items are read again"),
  sweepAllEvery: setting(kind.duration, 7 * DAY, "How often all items are read again"),
  sweepBudget: setting<number>(kind.number(0, 1e9), 500, "Requests that one sync may spend on sweeping"),
  staleAfter: setting(kind.duration, DAY, "How old the mirror may be before answers carry a warning"),
  lockWait: setting(kind.duration, 30 * SECOND, "How long a second writer waits for the log"),
  daemon: setting<boolean>(kind.toggle, true, "Start a background reader when none runs"),
  readerIdle: setting(kind.duration, 600 * SECOND, "How long an idle background reader stays"),
  mirrors: setting<string[]>(
    kind.listOf(kind.text),
    [],
    "Folders or Kafka URLs that get a copy of the log after each sync",
  ),
  webhookSecret: optional(kind.secret, "The secret token that GitLab's webhooks must send", { secret: true }),
  allowedHosts: setting<string[]>(
    kind.listOf(kind.text),
    [],
    "Host names, besides loopback's, under which a proxy offers `serve`",
  ),
  queryTimeout: setting(kind.duration, 30 * SECOND, "How long one query may run"),

  // Where a team keeps the log and the tables.
  log: optional(kind.text, "kafka://host:port[,host:port]/topic; files in the home without it"),
  kafkaTls: setting<boolean>(kind.toggle, false, "Reach the brokers by TLS"),
  kafkaCaFile: optional(kind.path, "A PEM file with the certificate of the brokers' CA; turns TLS on"),
  kafkaUsername: optional(kind.text, "The SASL user; turns SASL on"),
  kafkaPassword: optional(kind.text, "The SASL password", { secret: true }),
  kafkaMechanism: setting<"plain" | "scram_sha_256" | "scram_sha_512">(
    kind.oneOf(["plain", "scram_sha_256", "scram_sha_512"]),
    "scram_sha_256",
    "The SASL mechanism",
  ),
  kafkaRetryFor: setting(
    kind.duration,
    MINUTE,
    "How long a sync or a replay waits for a broker to come back",
  ),
  databaseUrl: optional(kind.text, "postgres://…; PGlite in the home without it", { secret: true }),

  // The embedder behind semantic search.
  embedder: optional(
    kind.oneOf(["ollama", "endpoint", "local"] as const),
    "What turns text into vectors: ollama, an OpenAI-compatible endpoint, or a local model",
  ),
  embedderUrl: optional(kind.text, "The endpoint's base URL, such as http://localhost:11434/v1"),
  embedderModel: optional(kind.text, "The model; ollama and local have a default"),
  embedderKey: optional(kind.secret, "The endpoint's API key", { secret: true }),
  embedderFolder: optional(
    kind.path,
    "Where @huggingface/transformers is installed for the local embedder; embedder/ in the home without it",
  ),

  // How `who` scores experts.
  expertAuthorPoints: points(25, "Points in `who` for the author of a merge request"),
  expertAuthorHalfLifeDays: halfLife(180, "an author's"),
  expertReviewPoints: points(10, "Points in `who` for a review: a long enough diff comment on the path"),
  expertReviewHalfLifeDays: halfLife(90, "a review's"),
  expertReviewMinLength: setting<number>(
    kind.number(0, 1e6),
    20,
    "Characters that make a diff comment a review",
  ),
  expertAssignedPoints: points(3, "Points in `who` for an assigned reviewer who left no review"),
  expertAssignedHalfLifeDays: halfLife(45, "an assigned reviewer's"),
  expertCommentPoints: points(1, "Points in `who` for each doubling of someone's diff comments"),
  expertCommentHalfLifeDays: halfLife(45, "a commenter's"),
  expertClosedFactor: setting<number>(
    kind.number(0, 1, { whole: false }),
    0.5,
    "How much a merge request that was closed unmerged counts in `who`",
  ),
  expertWindow: setting(kind.duration, 24 * 30 * DAY, "How far back `who` looks for experts"),
  expertMaxMergeRequests: setting<number>(
    kind.number(1, 1e9),
    2000,
    "How many of a path's newest merge requests `who` reads, which keeps a large folder quick",
  ),
  expertExclude: setting<string[]>(
    kind.listOf(kind.text),
    ["ghost"],
    "Users whom `who` leaves out, as it does bots",
  ),
};
