/**
 * Sends one request until it succeeds or is given up.
 *
 * 1. Every failed attempt is recorded here. The caller records the successful one.
 * 2. Only paths below the configured URL are ever requested, whatever a header says.
 * 3. What no other request would survive either (a refused token, a dead host) is thrown.
 */
import { SECOND } from "../../base/duration.ts";
import type { Fetch, Subject } from "../../log/events.ts";
import { type Pacer, retryAfter, type Sleep } from "./pacer.ts";
import { type RecordedBody, toRecordedBody } from "./recorded-body.ts";
import type { Exchange, Transport } from "./transport.ts";
import { describeStatus, type Expected, flawOf, refusesToken, tokenRefused, unreachable } from "./verdict.ts";

export interface Attempt {
  data: Fetch;
  body: RecordedBody;
}

export interface Failure {
  ok: false;
  status: number | null;
  cause: string;
  json: unknown;
  timedOut?: true;
}

export type Outcome = ({ ok: true } & Attempt) | Failure;

interface ClientOptions {
  gitlabUrl: string;
  hasToken: boolean;
  requestTimeout: number;
  retryFor: number;
  transport: Transport;
  pacer: Pacer;
  sleep: Sleep;
  /** No request starts once this aborts. */
  stop: AbortSignal;
  /** Requests in flight are dropped once this aborts. */
  drop: AbortSignal;
  recordFailure(attempt: Attempt): Promise<void>;
}

const MAX_THROTTLES = 12;
const MAX_REDIRECTS = 3;
/** So many requests given up in a row, with no success between, mean that GitLab is down. */
const OUTAGE_AFTER = 16;
/** A host that has not answered once is more likely mistyped than restarting. */
const FIRST_CONTACT_MS = 1.5 * SECOND;

const isTransient = ({ status, fault }: Exchange) =>
  fault
    ? fault.kind !== "name" && fault.kind !== "certificate"
    : status === 200 || status === 408 || Number(status) >= 500;

/** GitLab redirects a project's old path to its id. Only the path is taken from the header. */
function redirectedPath({ status, headers }: Exchange, from: string): string | undefined {
  const path = /\/api\/v4\/(?:projects|groups)\/[^#\s]*/.exec(headers.location ?? "")?.[0];
  return Number(status) >= 301 && Number(status) <= 308 && path !== from ? path : undefined;
}

export function createClient(options: ClientOptions) {
  const {
    gitlabUrl,
    hasToken,
    requestTimeout,
    retryFor,
    transport,
    pacer,
    sleep,
    stop,
    drop,
    recordFailure,
  } = options;
  let sent = 0;
  let successes = 0;
  let givenUpInARow = 0;

  async function attempt(
    subject: Subject,
    request: Fetch["request"],
    expected: Expected,
    { failures, throttles, timeout }: { failures: number; throttles: number; timeout: number },
  ) {
    const tries = failures + throttles + 1;
    sent++;
    let duration_ms = 0;
    const exchange = await pacer.pace(async () => {
      const started = performance.now();
      const result = await transport.exchange(request, timeout, drop);
      duration_ms = Math.round(performance.now() - started);
      return result;
    }, throttles);
    if (!exchange) throw stop.reason;
    const { status, headers, fault } = exchange;
    const body = toRecordedBody(exchange.text);
    const error = fault?.message ?? (status === 200 ? flawOf(exchange, body.json, expected) : undefined);
    const data: Fetch = { subject, request, status, headers, duration_ms };
    if (error) data.error = error;
    if (tries > 1) data.attempt = tries;
    if (body.omitted.length > 0) data.omitted = body.omitted;
    return { exchange, data, body };
  }

  async function send(subject: Subject, first: Fetch["request"], expected: Expected): Promise<Outcome> {
    const successesBefore = successes;
    const count = { failures: 0, throttles: 0, redirects: 0, spentMs: 0, timeout: requestTimeout };
    for (let request = first; ; ) {
      const { exchange, data, body } = await attempt(subject, request, expected, count);
      if (data.status === 200 && !data.error) {
        successes++;
        givenUpInARow = 0;
        return { ok: true, data, body };
      }
      await recordFailure({ data, body });
      stop.throwIfAborted();
      const cause = data.error ?? describeStatus(exchange, body.json);
      const failure: Failure = { ok: false, status: data.error ? null : data.status, cause, json: body.json };
      if (exchange.fault?.kind === "timeout") failure.timedOut = true;

      if (data.status === 429) {
        if (++count.throttles < MAX_THROTTLES) continue;
        return failure;
      }
      // GraphQL's caller has better remedies than trying again: a smaller batch, or REST.
      if (expected === "graphql") return failure;
      if (hasToken && refusesToken(exchange, body.json)) throw tokenRefused(gitlabUrl, cause);
      const path = redirectedPath(exchange, request.path);
      if (path && count.redirects++ < MAX_REDIRECTS) {
        request = { ...request, path };
        continue;
      }
      if (exchange.fault && !isTransient(exchange)) throw unreachable(gitlabUrl, cause);
      if (!isTransient(exchange)) return failure;

      const hasNoConnection = exchange.fault?.kind === "connection";
      const patience = hasNoConnection && successes === 0 ? Math.min(retryFor, FIRST_CONTACT_MS) : retryFor;
      const backoff = Math.max(250 * 2 ** count.failures++, retryAfter(exchange.headers) ?? 0);
      count.spentMs += data.duration_ms;
      const wait = Math.max(0, Math.min(backoff, patience - count.spentMs));
      if (wait === 0 && count.failures > 1) {
        const isOutage =
          ++givenUpInARow >= OUTAGE_AFTER || (hasNoConnection && successes === successesBefore);
        if (isOutage) throw unreachable(gitlabUrl, cause);
        return failure;
      }
      if (failure.timedOut) count.timeout = Math.min(requestTimeout, Math.max(retryFor, SECOND));
      count.spentMs += wait;
      await sleep(wait, stop);
    }
  }

  return { send, sent: () => sent };
}

export type Client = ReturnType<typeof createClient>;
