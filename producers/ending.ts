/** How a run ends: its last event, and the error that gives its exit code. */
import { type ErrorBody, LabbookError, toErrorBody } from "../base/errors.ts";
import type { EventData } from "../log/events.ts";
import type { Run } from "./run.ts";
import type { SyncReport, SyncRequest } from "./sync.ts";
import { BARE_ENDING } from "./writing.ts";

type Ending = EventData<"run_finished">;

const WITHOUT_TOKEN =
  "No token is set, so only what is public was mirrored: no private projects, confidential issues or internal notes.";

export const interrupted = () =>
  new LabbookError("INTERRUPTED", "The sync was interrupted.", {
    suggestion: "Everything fetched so far is kept, and the next sync goes on from there.",
  });

function statusOf(error: LabbookError | undefined, hasProblems: boolean): Ending["status"] {
  if (error) return error.code === "INTERRUPTED" ? "interrupted" : "failed";
  return hasProblems ? "partial" : "succeeded";
}

/** `error` is what stopped the run early, if anything did. */
export function endingOf(run: Run, error: LabbookError | undefined): Ending {
  const problems = run.obstacles.problems();
  const status = statusOf(error, problems.length > 0);
  // Each name that was not found is a problem already.
  if (error && error.code !== "NOT_FOUND") problems.push({ code: error.code, message: error.message });
  return {
    ...BARE_ENDING,
    status,
    stages: run.stages,
    rate_limited_ms: run.pausedMs(),
    problems,
    warnings: [...(run.hasToken ? [] : [WITHOUT_TOKEN]), ...run.obstacles.warnings()],
  };
}

function failedCheck({ problems, differences = [] }: SyncReport, { verify }: SyncRequest) {
  const lost = verify && problems.find(({ code }) => code === "ACCESS_LOST");
  if (lost) return new LabbookError("CHECK_FAILED", lost.message);
  if (verify !== "check" || differences.length === 0) return undefined;
  const places = differences.length === 1 ? "1 place" : `${differences.length} places`;
  return new LabbookError("CHECK_FAILED", `The mirror differs from GitLab in ${places}.`, {
    suggestion: "Mend the mirror with --repair.",
    actions: ["labbook verify --repair"],
  });
}

function failedPart({ problems, items }: SyncReport, { verify }: SyncRequest) {
  const [first] = problems;
  if (!first) return undefined;
  if (items?.length === problems.length && items.every(({ result }) => result === "not_found")) {
    return new LabbookError("NOT_FOUND", `GitLab shows no ${items.map(({ ref }) => ref).join(", ")}.`, {
      suggestion: "Check the number and the project.",
    });
  }
  const more = problems.length > 1 ? ` (and ${problems.length - 1} more)` : "";
  return new LabbookError(
    "PARTIAL",
    `Part of the ${verify ? "check" : "sync"} failed. ${first.message}${more}`,
    {
      suggestion: "Everything else is done, and the next sync tries the failed part again.",
      actions: ["labbook status"],
    },
  );
}

/** What is wrong with a run that went to its end. */
export function verdictOn(report: SyncReport, request: SyncRequest): ErrorBody | undefined {
  const error = failedCheck(report, request) ?? failedPart(report, request);
  return error && toErrorBody(error);
}
