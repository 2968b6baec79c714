/** Holding the log for one run. */
import { randomUUID } from "node:crypto";
import type { Settings } from "../base/settings.ts";
import { VERSION } from "../base/version.ts";
import type { EventLog, LogWriter } from "../log/event-log.ts";
import type { EventData } from "../log/events.ts";
import { cacheLedger } from "./ledger/cache.ts";
import type { Report } from "./ledger/fold-items.ts";
import type { Ledger } from "./ledger/ledger.ts";
import { loadLedger } from "./ledger/load.ts";
import { createRecorder } from "./recorder.ts";

export interface WritingOptions {
  log: EventLog;
  settings: Settings;
  /** Names the holder of the lock, and the run. */
  command: string;
  signal?: AbortSignal | undefined;
  notice?: ((line: string) => void) | undefined;
  /** The work folds replies into the ledger that the log does not count, so it must not be cached. */
  auditOnly?: boolean;
}

export interface Writing {
  writer: LogWriter;
  ledger: Ledger;
  /** Opens a run, after closing one that was killed. End it with a `run_finished` event. */
  begin(
    about: Pick<EventData<"run_started">, "trigger" | "targets" | "gitlab_url">,
    report?: Report,
  ): Promise<ReturnType<typeof createRecorder>>;
}

/** A run's end with nothing to report. */
export const BARE_ENDING = {
  stages: {},
  rate_limited_ms: 0,
  created: 0,
  changed: 0,
  gone: 0,
  problems: [],
  warnings: [],
};

export async function withWriter<T>(options: WritingOptions, work: (writing: Writing) => Promise<T>) {
  const { log, settings, command, signal, notice, auditOnly = false } = options;
  const writer = await log.openWriter({
    holder: `labbook ${command}`,
    waitMs: settings.lockWait,
    ...(signal && { signal }),
    onWait: (holder) => notice?.(`Waiting for the log, which is being written by ${holder}.`),
  });
  try {
    const ledger = await loadLedger(log, settings.home.cache);
    const begin: Writing["begin"] = async (about, report = () => {}) => {
      const recorderOf = (run: number | null) => createRecorder({ writer, ledger, run, auditOnly, report });
      if (ledger.head.position === 0) {
        await recorderOf(null).event("log_created", { log_id: randomUUID(), gitlab_url: about.gitlab_url });
      }
      if (ledger.isRunOpen) {
        await recorderOf(ledger.lastRun).event("run_finished", { ...BARE_ENDING, status: "interrupted" });
      }
      const recorder = recorderOf(ledger.lastRun + 1);
      await recorder.event("run_started", { ...about, command, version: VERSION });
      return recorder;
    };
    const result = await work({ writer, ledger, begin });
    if (!auditOnly) await cacheLedger(ledger, settings.home.cache);
    return result;
  } finally {
    await writer.close();
  }
}
