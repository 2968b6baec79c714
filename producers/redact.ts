/**
 * Erases a text from the mirror.
 *
 * 1. The log's lock is held throughout, so no reply can bring the text in between the steps.
 * 2. Appending the `redacted` event is the point of no return. The log then rewrites itself.
 * 3. A marker stands from before that event until the cache is gone, so a kill is finished later.
 */
import { readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { LabbookError, systemCode } from "../base/errors.ts";
import { replaceFile, syncFolder } from "../base/files.ts";
import { type Home, makePrivateFolder } from "../base/home.ts";
import { redactionMarker } from "../base/redaction-marker.ts";
import type { Ledger } from "./ledger/ledger.ts";
import { loadLedger } from "./ledger/load.ts";
import { type Survey, survey } from "./redaction/survey.ts";
import { findTarget, type RedactRequest } from "./redaction/target.ts";
import { BARE_ENDING, type WritingOptions, withWriter } from "./writing.ts";

interface RedactOptions extends Pick<WritingOptions, "log" | "settings" | "notice"> {
  /** Does the work while no process has the home's database open. */
  withReaderClosed(work: () => Promise<void>): Promise<void>;
}

export interface RedactReport {
  target: string;
  /** Of the `redacted` event. Null where nothing was written. */
  position: number | null;
  versions: number;
  quotations: number;
  common_phrases: number;
  log_events: number;
}

const reportOf = (target: string, found: Survey, position: number | null): RedactReport => ({
  target,
  position,
  versions: found.versions,
  quotations: found.quotations,
  common_phrases: found.commonPhrases,
  log_events: found.redaction.erasures.length,
});

async function prepare(request: RedactRequest, { log }: Pick<RedactOptions, "log">, ledger: Ledger) {
  const { name, target } = await findTarget(request, log, ledger);
  const found = target && (await survey(log, target));
  if (found?.isFound) return { name, found };
  throw new LabbookError("NOT_FOUND", `The log has never held ${name}.`, {
    suggestion:
      "note" in request
        ? "A comment's id is in `labbook notes` and `labbook history`, and after #note_ in its URL."
        : "Check the number, and give the project's whole path.",
  });
}

/** What `redact` would erase. It takes no lock and writes nothing. */
export async function previewRedaction(
  request: RedactRequest,
  options: RedactOptions,
): Promise<RedactReport> {
  const ledger = await loadLedger(options.log, options.settings.home.cache);
  const { name, found } = await prepare(request, options, ledger);
  return reportOf(name, found, null);
}

/** The folder itself stays, since it may be a link or a mount. */
async function emptyCache({ cache }: Home): Promise<void> {
  const names = await readdir(cache).catch((error) => {
    if (systemCode(error) !== "ENOENT") throw error;
  });
  for (const name of names ?? []) await rm(join(cache, name), { recursive: true, force: true });
  if (names) await syncFolder(cache);
}

async function forgetCached({ settings: { home }, withReaderClosed }: RedactOptions): Promise<void> {
  await withReaderClosed(() => emptyCache(home));
  await rm(redactionMarker(home), { force: true });
}

export function redact(request: RedactRequest, options: RedactOptions): Promise<RedactReport> {
  const { log, settings } = options;
  return withWriter({ ...options, command: "redact" }, async ({ ledger, begin }) => {
    const { name, found } = await prepare(request, options, ledger);
    const recorder = await begin({ trigger: "cli", targets: [name], gitlab_url: ledger.gitlabUrl ?? "" });
    makePrivateFolder(settings.home.state);
    await replaceFile(redactionMarker(settings.home), "");
    await recorder.event("redacted", found.redaction);
    const { position } = ledger.head;
    await forgetCached(options);
    await recorder.event("run_finished", { ...BARE_ENDING, status: "succeeded" });
    // Its digests are of the text that is now erased, and it is about to be cached.
    Object.assign(ledger, await loadLedger(log, settings.home.cache));
    return reportOf(name, found, position);
  });
}

/** Finishes a redaction whose marker is left. Returns false if a writer is at work, who may be the one. */
export async function finishRedaction(options: RedactOptions): Promise<boolean> {
  const { log, settings } = options;
  const hasWriter = await log.hasWriter();
  if (hasWriter) return false;
  // Opening a file log's writer finishes the rewriting. Kafka has none to do, and would fence a sync.
  const wait = { holder: "labbook redact", waitMs: settings.lockWait };
  const writer = hasWriter === undefined ? undefined : await log.openWriter(wait);
  await forgetCached(options).finally(() => writer?.close());
  return true;
}
