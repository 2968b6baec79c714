/** One sync with all that goes with it: progress, the copies to mirrors, and the wait for the tables. */
import { formatDuration, MINUTE, SECOND } from "../../base/duration.ts";
import { type ErrorBody, LabbookError, toErrorBody } from "../../base/errors.ts";
import type { Settings } from "../../base/settings.ts";
import { copyToMirrors } from "../../log/copy.ts";
import { openLog } from "../../log/open.ts";
import type { Progress } from "../../producers/run.ts";
import { type SyncReport, type SyncRequest, sync } from "../../producers/sync.ts";
import type { Meta } from "../../queries/definition.ts";
import type { Reader } from "../reader/calls.ts";
import type { Terminal } from "../shell/command.ts";
import { withProgress } from "../shell/waiting.ts";
import { embedNew } from "./embeddings.ts";
import { unlessAborted } from "./signals.ts";

export interface SyncPlace {
  settings: Settings;
  terminal: Terminal;
  signal: AbortSignal;
  /** Without one, nothing waits for the tables. */
  reader: Reader | undefined;
  /** A server embeds in a loop of its own, which no sync waits for. */
  isServing?: boolean;
}

export interface SyncOutcome {
  data: SyncReport;
  meta: Pick<Meta, "position" | "lag" | "warnings">;
  error?: ErrorBody;
}

const STAGES: Record<string, string> = {
  items: "Listing issues and merge requests",
  threads: "Reading threads",
  history: "Reading history",
  sweep: "Sweeping for silent changes",
  deletions: "Confirming deletions",
};

const REDRAW_MS = 100;

function createProgress(terminal: Terminal): (progress: Progress) => void {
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

async function catchUp(reader: Reader, { terminal, signal }: SyncPlace): Promise<void> {
  if (await withProgress(unlessAborted(reader.catchUp(), signal), reader, terminal)) return;
  throw new LabbookError("INTERRUPTED", "The wait for the tables was interrupted.", {
    suggestion: "The sync itself is over, and the next query catches up with it.",
  });
}

export async function syncOnce(request: SyncRequest, place: SyncPlace): Promise<SyncOutcome> {
  const { settings, terminal, signal, reader } = place;
  const showProgress = createProgress(terminal);
  let warmedAt: number | undefined;
  const log = await openLog(settings);
  try {
    const before = await log.head();
    const { report, error } = await sync(request, {
      log,
      settings,
      signal,
      notice: terminal.note,
      onStart: terminal.setRun,
      onProgress(progress) {
        // Once there is something to project, the tables are built while the rest is fetched.
        // Asking again keeps a background reader from leaving as idle during a long sync.
        if (warmedAt === undefined || performance.now() - warmedAt > MINUTE) {
          warmedAt = performance.now();
          void reader?.state().catch(() => {});
        }
        showProgress(progress);
      },
    }).finally(() => terminal.progress(null));
    const { position } = await log.head();
    const outcome: SyncOutcome = {
      data: report,
      // Until the tables have been waited for, they may lack all that this run appended.
      meta: { position, lag: position - before.position, warnings: [...report.warnings] },
      ...(error && { error }),
    };
    if (report.status !== "interrupted") outcome.meta.warnings.push(...(await copyToMirrors(settings, log)));
    if (report.status === "interrupted" || (report.status === "failed" && warmedAt === undefined))
      return outcome;
    try {
      if (!reader) return outcome;
      await catchUp(reader, place);
      outcome.meta.lag = 0;
      if (settings.embedder && !place.isServing) {
        const embedding = unlessAborted(embedNew(reader), signal);
        outcome.meta.warnings.push(...((await withProgress(embedding, reader, terminal)) ?? []));
      }
    } catch (thrown) {
      outcome.error ??= toErrorBody(thrown);
    }
    return outcome;
  } finally {
    await log.close();
  }
}
