/** Counts a client's requests, as GitLab sees them. */
import type { SandboxRequest } from "../../sandbox/index.ts";

/** What labbook reads once it has the threads. */
const HISTORY = /\/(labels|milestones|todos|resource_\w+|links|diffs|closes_issues|approvals)$|Activity$/;

/** What Perceval reads and labbook does not. */
const UNLIKE = /\/(award_emoji|versions)\b/;

export function createTraffic() {
  const totals = {
    requests: 0,
    /** Up to the first request for history that follows the last bulk request for threads. */
    untilThreads: 0,
    /** The time runs from each one's arrival to the next request's, so it fits a sequential client only. */
    unlike: { requests: 0, ms: 0 },
  };
  let isInHistory = false;
  let unlikeSince: number | undefined;
  return {
    totals,
    count({ path, operation }: SandboxRequest): void {
      const name = operation ?? path;
      totals.requests++;
      isInHistory = !name.endsWith("Threads") && (isInHistory || HISTORY.test(name));
      if (!isInHistory) totals.untilThreads = totals.requests;
      const now = performance.now();
      totals.unlike.ms += now - (unlikeSince ?? now);
      unlikeSince = UNLIKE.test(name) ? now : undefined;
      if (unlikeSince !== undefined) totals.unlike.requests++;
    },
  };
}
