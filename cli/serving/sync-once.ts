/** One sync with all that goes with it: progress, the copies to mirrors, and the wait for the tables. */

import { MINUTE } from "../../base/duration.ts";
import { type ErrorBody, LabbookError, toErrorBody } from "../../base/errors.ts";
import { keepHeapsSmall } from "../../base/heap.ts";
import type { Settings } from "../../base/settings.ts";
import { copyToMirrors } from "../../log/copy.ts";
import type { EventLog } from "../../log/event-log.ts";
import { type SyncReport, type SyncRequest, sync } from "../../producers/sync.ts";
import type { Meta } from "../../queries/definition.ts";
import type { Reader } from "../reader/calls.ts";
import type { Terminal } from "../shell/command.ts";
import { withProgress } from "../shell/waiting.ts";
import { withLog } from "../shell/with-log.ts";
import { embedNew } from "./embeddings.ts";
import { unlessAborted } from "./signals.ts";
import { createProgress } from "./sync-progress.ts";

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

async function catchUp(reader: Reader, { terminal, signal }: SyncPlace): Promise<void> {
  if (await withProgress(unlessAborted(reader.catchUp(), signal), reader, terminal)) return;
  throw new LabbookError("INTERRUPTED", "The wait for the tables was interrupted.", {
    suggestion: "The sync itself is over, and the next query catches up with it.",
  });
}

async function syncInto(log: EventLog, request: SyncRequest, place: SyncPlace): Promise<SyncOutcome> {
  const { settings, terminal, signal, reader } = place;
  keepHeapsSmall();
  const showProgress = createProgress(terminal);
  let warmedAt: number | undefined;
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
}

export const syncOnce = (request: SyncRequest, place: SyncPlace): Promise<SyncOutcome> =>
  withLog(place.settings, (log) => syncInto(log, request, place));
