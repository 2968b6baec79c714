import { MINUTE, SECOND } from "../../base/duration.ts";
import type { Exchange } from "./transport.ts";

/** Resolves after that long, or as soon as the signal aborts. */
export type Sleep = (ms: number, signal: AbortSignal) => Promise<void>;

export interface PacerOptions {
  maxRequestsPerSecond: number | undefined;
  /** Percent of the rate limit to leave for the user's other tools. */
  quotaReserve: number;
  sleep: Sleep;
  signal: AbortSignal;
  onPause: (ms: number) => void;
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

  function observe({ status, headers }: Exchange, throttles: number): void {
    const left = Number(headers["ratelimit-remaining"]);
    if (status === 429) {
      // A throttle on one endpoint leaves quota, and then the quota's reset says nothing about it.
      const asked = retryAfter(headers) ?? (left > 0 ? undefined : untilReset(headers));
      pauseFor(Math.max(asked ?? Math.min(SECOND * 2 ** throttles, MINUTE), SECOND));
    } else if (left - inFlight <= (Number(headers["ratelimit-limit"]) * quotaReserve) / 100) {
      const wait = untilReset(headers);
      if (wait) pauseFor(wait);
    }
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
      while (pause) await pause.done;
      if (signal.aborted) return undefined;
      inFlight++;
      const exchange = await send().finally(() => inFlight--);
      observe(exchange, throttles);
      return exchange;
    },
  };
}

export type Pacer = ReturnType<typeof createPacer>;
