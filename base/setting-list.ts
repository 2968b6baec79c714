import { DAY, SECOND } from "./duration.ts";
import { optional, setting } from "./setting.ts";
import * as kind from "./setting-kinds.ts";
import { PEOPLE_SETTINGS } from "./setting-list-people.ts";
import { SEARCH_SETTINGS } from "./setting-list-search.ts";
import { TEAM_SETTINGS } from "./setting-list-team.ts";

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
  ...TEAM_SETTINGS,
  ...SEARCH_SETTINGS,
  ...PEOPLE_SETTINGS,
};
