/** One run of the writer: `sync`, and `verify`, which is a full sync whose replies change nothing. */
import { type ErrorBody, explain, type LabbookError, toErrorBody } from "../base/errors.ts";
import { findToken } from "../base/token.ts";
import type { EventData } from "../log/events.ts";
import { endingOf, interrupted, verdictOn } from "./ending.ts";
import { createPartsReader } from "./fetch/parts.ts";
import { createTransport } from "./http/transport.ts";
import type { ProjectRecord } from "./ledger/ledger.ts";
import { type Plan, readRequest, type SyncRequest } from "./plan.ts";
import { createRun, type Run, type RunOptions } from "./run.ts";
import { type ChosenResult, fetchChosen } from "./stages/chosen-items.ts";
import { reportCoverage } from "./stages/coverage.ts";
import { identify } from "./stages/identify.ts";
import { mirrorProjects } from "./stages/mirror-projects.ts";
import { findProjects } from "./stages/scope.ts";
import { createTally, type ItemResult, type Tally } from "./tally.ts";
import { type Writing, type WritingOptions, withWriter } from "./writing.ts";

export type { SyncRequest };

type SyncOptions = Pick<WritingOptions, "log" | "settings" | "signal" | "notice"> &
  Pick<RunOptions, "sleep" | "onProgress"> & { onStart?: (run: number) => void };

interface ProjectReport extends Record<ItemResult, number> {
  id: number;
  path: string;
  issues: number;
  merge_requests: number;
}

export interface SyncReport extends EventData<"run_finished"> {
  run: number;
  requests: number;
  retries: number;
  duration_ms: number;
  projects: ProjectReport[];
  items?: ChosenResult[];
  differences?: ReturnType<Tally["differences"]>;
}

/** What the run has covered so far, for the report of one that stops early. */
interface Covered {
  projects: ProjectRecord[];
  items?: ChosenResult[];
}

async function fetchAll(run: Run, request: SyncRequest, plan: Plan, tally: Tally, covered: Covered) {
  const { projects, unread, failure, named } = await run.stage("projects", async () => {
    await identify(run, request.acceptIdentity ?? false);
    return findProjects(run, plan.scope);
  });
  covered.projects = [...projects, ...unread];
  if (failure) throw failure;
  const parts = createPartsReader(run);
  if (plan.chosen.length > 0) {
    covered.items = await run.stage("items", () => fetchChosen(run, plan.chosen, { named, parts, tally }));
  } else {
    const full = Boolean(request.full || request.verify);
    await mirrorProjects(run, projects, parts, full);
  }
}

const projectReport = ({ id, path, lists }: ProjectRecord, tally: Tally): ProjectReport => ({
  id,
  path,
  issues: lists.issue.items.summary().count,
  merge_requests: lists.merge_request.items.summary().count,
  ...tally.counts(id),
});

async function runOnce(request: SyncRequest, options: SyncOptions, { ledger, begin }: Writing) {
  const started = performance.now();
  const { settings, signal } = options;
  const plan = readRequest(request, settings, ledger);
  const { gitlabUrl, targets } = plan;
  const gitlabToken = await findToken(settings);
  // It connects at its first request, so until then there is nothing to close.
  const transport = createTransport({ ...settings, gitlabUrl, gitlabToken });
  const tally = createTally(Boolean(request.verify));
  const about = { trigger: request.trigger ?? "cli", targets, gitlab_url: gitlabUrl };
  const recorder = await begin(about, tally.report);
  options.onStart?.(ledger.lastRun);

  const run = createRun({
    ...options,
    gitlabUrl,
    hasToken: Boolean(gitlabToken),
    acceptDeletions: request.acceptDeletions ?? false,
    transport,
    ledger,
    recorder,
  });
  const covered: Covered = { projects: [] };
  let error: LabbookError | undefined;
  try {
    await fetchAll(run, request, plan, tally, covered);
  } catch (thrown) {
    if (process.env.LABBOOK_DEBUG) console.error(thrown);
    error = signal?.aborted ? interrupted() : explain(thrown);
  }
  await run.close();

  const ending = { ...endingOf(run, error), ...(request.verify !== "check" && tally.counts()) };
  try {
    await reportCoverage(run, covered.projects, !error && plan.chosen.length === 0);
    await recorder.event("run_finished", ending);
  } catch (thrown) {
    throw error ?? thrown;
  }
  const report: SyncReport = {
    run: ledger.lastRun,
    ...ending,
    ...recorder.counts,
    duration_ms: Math.round(performance.now() - started),
    projects: covered.projects.map((project) => projectReport(project, tally)),
    ...(covered.items && { items: covered.items }),
    ...(request.verify && { differences: tally.differences(ledger) }),
  };
  return { report, error: error ? toErrorBody(error) : verdictOn(report, request) };
}

/** Once a run has begun, it ends with a report, and with the error that gives its exit code, if any. */
export function sync(
  request: SyncRequest,
  options: SyncOptions,
): Promise<{ report: SyncReport; error: ErrorBody | undefined }> {
  const command = request.verify ? "verify" : "sync";
  return withWriter({ ...options, command, auditOnly: request.verify === "check" }, (writing) =>
    runOnce(request, options, writing),
  );
}
