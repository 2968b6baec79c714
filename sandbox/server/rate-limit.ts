import type { Clock } from "../model/clock.ts";
import type { Viewer } from "../model/visibility.ts";
import type { Reply } from "./exchange.ts";

/** Counts each caller's requests by the minute of the world's clock. */
export function createRateLimiter({ clock, perMinute }: { clock: Clock; perMinute: number }) {
  const windows = new Map<Viewer, { reset: number; observed: number }>();
  return (viewer: Viewer): { headers: Record<string, string>; refusal?: Reply } => {
    const seconds = Math.floor(clock.now().getTime() / 1000);
    const reset = seconds - (seconds % 60) + 60;
    const last = windows.get(viewer);
    const observed = last?.reset === reset ? last.observed + 1 : 1;
    windows.set(viewer, { reset, observed });
    const headers = {
      "ratelimit-name": viewer ? "throttle_authenticated_api" : "throttle_unauthenticated_api",
      "ratelimit-limit": String(perMinute),
      "ratelimit-observed": String(observed),
      "ratelimit-remaining": String(Math.max(0, perMinute - observed)),
      "ratelimit-reset": String(reset),
    };
    if (observed <= perMinute) return { headers };
    const wait = {
      "content-type": "text/plain",
      "retry-after": String(reset - seconds),
      "ratelimit-resettime": new Date(reset * 1000).toUTCString(),
    };
    return { headers, refusal: { status: 429, headers: wait, body: "Retry later\n" } };
  };
}
