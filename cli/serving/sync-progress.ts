import { formatDuration, SECOND } from "../../base/duration.ts";
import type { Progress } from "../../producers/run.ts";
import type { Terminal } from "../shell/command.ts";

const STAGES: Record<string, string> = {
  items: "Listing issues and merge requests",
  threads: "Reading threads",
  history: "Reading history",
  sweep: "Sweeping for silent changes",
  deletions: "Confirming deletions",
};

const REDRAW_MS = 100;

/** Shows a sync's stage, and how long it may yet take at its pace so far. */
export function createProgress(terminal: Terminal): (progress: Progress) => void {
  let since = { stage: "", done: 0, at: 0 };
  let last = { done: 0, at: 0 };
  const count = (value: number) => value.toLocaleString("en-US");
  return ({ stage, done, total, requests }) => {
    const at = performance.now();
    if (stage !== since.stage || done < last.done) since = { stage, done, at };
    last.done = done;
    if (at - last.at < REDRAW_MS) return;
    last = { done, at };
    const canEstimate = total !== undefined && done > since.done && at - since.at > SECOND;
    const left = canEstimate ? Math.max(SECOND, ((total - done) * (at - since.at)) / (done - since.done)) : 0;
    terminal.progress(
      `${STAGES[stage] ?? stage}: ${count(done)}${total ? ` of ${count(total)}` : ""}` +
        `${left ? `, about ${formatDuration(left)} left` : ""} (${count(requests)} requests)`,
    );
  };
}
