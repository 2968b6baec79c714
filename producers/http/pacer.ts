import { MINUTE, SECOND } from "../../base/duration.ts";
import type { Exchange } from "./transport.ts";

/** Resolves after that long, or as soon as the signal aborts. */
export type Sleep = (ms: number, signal: AbortSignal) => Promise<void>;

interface PacerOptions {
  maxRequestsPerSecond: number | undefined;
  /** Percent of the rate limit to leave for the user's other tools. */
  quotaReserve: number;
  sleep: Sleep;
  signal: AbortSignal;
  onPause: (ms: number) => void;
}

/** The rate limit's present window. */
interface Quota {
  /** When it ends, in GitLab's seconds. That was `wait` ms away at `seenAt`. */
  reset: number;
  wait: number;
  seenAt: number;
  /** How many more requests may be sent in it. */
  left: number;
}

/** Waits are worked out on GitLab's clock: ours may be wrong. */
function untilOnGitLab(time: number, headers: Exchange["headers"]): number | undefined {
  const ms = time - Date.parse(headers.date ?? "");
  return Number.isNaN(ms) ? undefined : Math.max(ms, 0);
}

const untilReset = (headers: Exchange["headers"]) =>
  untilOnGitLab(Number(headers["ratelimit-reset"]) * SECOND, headers);

export function retryAfter(headers: Exchange["headers"]): number | undefined {
  const value = headers["retry-after"]?.trim() ?? "";
  return /^\d+(\.\d+)?$/.test(value) ? Number(value) * SECOND : untilOnGitLab(Date.parse(value), headers);
}

/** Holds every worker back together: after a 429, near the end of the quota, or under a fixed cap. */
export function createPacer({ maxRequestsPerSecond, quotaReserve, sleep, signal, onPause }: PacerOptions) {
  let pause: { done: Promise<void>; endsAt: number } | undefined;
  let pausedMs = 0;
  let nextSlot = Promise.resolve();
  let inFlight = 0;
  let quota: Quota | undefined;
  let waitedOut = 0;

  function pauseFor(ms: number): void {
    const endsAt = performance.now() + ms;
    const extra = Math.min(pause ? endsAt - pause.endsAt : ms, 2 ** 31 - 1);
    // Replies to requests that were already in flight repeat the same news, rounded to a second.
    if (pause && extra < SECOND) return;
    pausedMs += extra;
    onPause(ms);
    const done: Promise<void> = (pause?.done ?? Promise.resolve())
      .then(() => sleep(extra, signal))
      .then(() => {
        if (pause?.done === done) pause = undefined;
      });
    pause = { done, endsAt };
  }

  function observeQuota(headers: Exchange["headers"]): void {
    const [reset, wait] = [Number(headers["ratelimit-reset"]), untilReset(headers)];
    const reserve = (Number(headers["ratelimit-limit"]) * quotaReserve) / 100;
    const left = Math.floor(Number(headers["ratelimit-remaining"]) - reserve) - inFlight;
    if (!wait || Number.isNaN(left) || reset < (quota?.reset ?? 0) || reset === waitedOut) return;
    // Replies overtake each other, so within a window the lowest count is the latest.
    const least = quota?.reset === reset ? Math.min(left, quota.left) : left;
    quota = { reset, wait, seenAt: performance.now(), left: least };
  }

  function observeThrottle(headers: Exchange["headers"], throttles: number): void {
    // A throttle on one endpoint leaves quota, and then the quota's reset says nothing about it.
    const hasQuota = Number(headers["ratelimit-remaining"]) > 0;
    const asked = retryAfter(headers) ?? (hasQuota ? undefined : untilReset(headers));
    pauseFor(Math.max(asked ?? Math.min(SECOND * 2 ** throttles, MINUTE), SECOND));
  }

  function waitOutQuota({ reset, wait, seenAt }: Quota): void {
    [quota, waitedOut] = [undefined, reset];
    const rest = Math.ceil((wait - (performance.now() - seenAt)) / SECOND) * SECOND;
    if (rest > 0) pauseFor(rest);
  }

  return {
    pausedMs: () => Math.round(pausedMs),
    /** Sends when it is time. `throttles` counts this request's earlier 429s. Undefined if stopped first. */
    async pace(send: () => Promise<Exchange>, throttles: number): Promise<Exchange | undefined> {
      if (maxRequestsPerSecond) {
        const slot = nextSlot;
        nextSlot = slot.then(() => sleep(SECOND / maxRequestsPerSecond, signal));
        await slot;
      }
      while (pause || (quota && quota.left <= 0)) {
        if (pause) await pause.done;
        else if (quota) waitOutQuota(quota);
      }
      if (signal.aborted) return undefined;
      if (quota) quota.left--;
      inFlight++;
      const exchange = await send().finally(() => inFlight--);
      if (exchange.status === 429) observeThrottle(exchange.headers, throttles);
      else observeQuota(exchange.headers);
      return exchange;
    },
  };
}

export type Pacer = ReturnType<typeof createPacer>;
