/** One run of the writer: `sync`, and `verify`, which is a full sync whose replies change nothing. */
import { type ErrorBody, explain, LabbookError, toErrorBody } from "../base/errors.ts";
import { findToken } from "../base/token.ts";
import { type ItemType, sigilOf } from "../gitlab/fields.ts";
import type { EventData } from "../log/events.ts";
import { createPartsReader } from "./fetch/parts.ts";
import { type Ledger, liveItems, mirroredProjects, type ProjectRecord } from "./ledger/ledger.ts";
import { createRun, type Run, type RunOptions } from "./run.ts";
import { fetchChosen } from "./stages/chosen-items.ts";
import { reportCoverage } from "./stages/coverage.ts";
import { chooseInstance, identify } from "./stages/identify.ts";
import { mirrorProjects } from "./stages/mirror-projects.ts";
import { findProjects, type Scope } from "./stages/scope.ts";
import { createTally, type ItemResult, type Tally } from "./tally.ts";
import { nameOf } from "./targets.ts";
import { BARE_ENDING, type Writing, type WritingOptions, withWriter } from "./writing.ts";

export interface SyncRequest {
  /** As they were typed. */
  projects?: string[];
  groups?: string[];
  /** Fetch just these. One without a project belongs to the only mirrored one. */
  items?: { project: string | undefined; type: ItemType; iid: number }[];
  full?: boolean;
  /** Lists the differences. `check` leaves them, and `repair` mends them. */
  verify?: "check" | "repair";
  acceptIdentity?: boolean;
  acceptDeletions?: boolean;
  trigger?: string;
}

export type SyncOptions = Pick<WritingOptions, "log" | "settings" | "signal" | "notice"> &
  Pick<RunOptions, "sleep" | "onProgress"> & { onStart?: (run: number) => void };

export interface SyncReport extends EventData<"run_finished"> {
  run: number;
  requests: number;
  retries: number;
  duration_ms: number;
  projects: ({ id: number; path: string; issues: number; merge_requests: number } & Record<
    ItemResult,
    number
  >)[];
  items?: { ref: string; result: ItemResult | "unchanged" | "not_found" | "failed" }[];
  differences?: ReturnType<Tally["differences"]>;
}

const WITHOUT_TOKEN =
  "No token is set, so only what is public was mirrored: no private projects, confidential issues or internal notes.";

function onlyProject(ledger: Ledger): string {
  const candidates = mirroredProjects(ledger).map(({ path }) => path);
  if (candidates.length === 1 && candidates[0]) return candidates[0];
  throw new LabbookError("USAGE", "--issue and --mr need a project.", {
    suggestion: "Name it: labbook sync group/project --issue 42.",
    candidates,
  });
}

/** Reads a request against the ledger. It throws before anything is sent or written. */
export function readRequest(
  request: SyncRequest,
  { settings }: Pick<SyncOptions, "settings">,
  ledger: Ledger,
) {
  const { projects = [], groups = [], items = [] } = request;
  const typed = [...projects, ...groups, ...items.flatMap(({ project }) => project ?? [])];
  const known = mirroredProjects(ledger).length + ledger.groups.length + ledger.wanted.length;
  if (typed.length + known === 0) {
    throw new LabbookError("USAGE", "Nothing is mirrored yet, and no project was named.", {
      suggestion: "Name a project, or a group with --group. labbook remembers it.",
      actions: ["labbook sync group/project"],
    });
  }
  const gitlabUrl = chooseInstance(settings, ledger, typed, request.acceptIdentity ?? false);
  const chosen = items.map((item) => ({
    ...item,
    project: nameOf(item.project ?? onlyProject(ledger), "project", gitlabUrl),
  }));
  const scope: Scope = {
    projects: [
      ...projects.map((name) => nameOf(name, "project", gitlabUrl)),
      ...chosen.map(({ project }) => project),
    ],
    groups: groups.map((name) => nameOf(name, "group", gitlabUrl)),
  };
  return { gitlabUrl, scope, chosen };
}

type Plan = ReturnType<typeof readRequest>;

/** What the run has covered so far, for the report of one that stops early. */
interface Covered {
  projects: ProjectRecord[];
  items?: SyncReport["items"];
}

async function fetchAll(run: Run, request: SyncRequest, plan: Plan, tally: Tally, covered: Covered) {
  await run.stage("projects", () => identify(run, request.acceptIdentity ?? false));
  const { projects, unread, failure, named } = await run.stage("projects", () =>
    findProjects(run, plan.scope),
  );
  covered.projects = [...projects, ...unread];
  if (failure) throw failure;
  const parts = createPartsReader(run);
  if (plan.chosen.length === 0) {
    const full = Boolean(request.full || request.verify);
    return mirrorProjects(run, projects, {
      parts,
      tally,
      full,
      acceptDeletions: request.acceptDeletions ?? false,
    });
  }
  const chosen = plan.chosen.flatMap((item) => {
    const project = named.get(item.project.toLowerCase());
    return project ? [{ ...item, project }] : [];
  });
  const exists = await run.stage("items", () => fetchChosen(run, chosen, parts));
  covered.items = chosen.map((each) => {
    const { project, type, iid } = each;
    const item = project.lists[type].items[iid];
    const hasFailed = exists.get(each) === undefined || (exists.get(each) && (!item || item.failed));
    const result =
      tally.resultOf(project.id, type, iid) ?? (exists.get(each) ? "unchanged" : item ? "gone" : "not_found");
    const ref = sigilOf(type) + iid;
    if (result === "not_found" && !hasFailed)
      run.obstacles.add({
        project: { path: project.path + ref },
        kind: "project",
        code: "NOT_FOUND",
        cause: "GitLab shows no such item",
      });
    return { ref: project.path + ref, result: hasFailed ? "failed" : result };
  });
}

async function runOnce(request: SyncRequest, options: SyncOptions, { ledger, begin }: Writing) {
  const started = performance.now();
  const plan = readRequest(request, options, ledger);
  const { gitlabUrl, scope, chosen } = plan;
  const gitlabToken = await findToken(options.settings);
  const tally = createTally(Boolean(request.verify));
  const refs = chosen.map(({ project, type, iid }) => project + sigilOf(type) + iid);
  const targets = refs.length > 0 ? refs : [...scope.projects, ...scope.groups.map((name) => `${name}/*`)];
  const recorder = await begin(
    { trigger: request.trigger ?? "cli", targets, gitlab_url: gitlabUrl },
    tally.report,
  );
  options.onStart?.(ledger.lastRun);

  const covered: Covered = { projects: [] };
  let run: Run | undefined;
  let error: LabbookError | undefined;
  try {
    run = createRun({ ...options, gitlabUrl, gitlabToken, ledger, recorder });
    await fetchAll(run, request, plan, tally, covered);
  } catch (thrown) {
    if (process.env.LABBOOK_DEBUG) console.error(thrown);
    error = options.signal?.aborted ? interrupted() : explain(thrown);
  }
  await run?.close();

  const problems = run?.obstacles.problems() ?? [];
  const ending: EventData<"run_finished"> = {
    ...BARE_ENDING,
    status: error
      ? error.code === "INTERRUPTED"
        ? "interrupted"
        : "failed"
      : problems.length > 0
        ? "partial"
        : "succeeded",
    ...(run && { stages: run.stages, rate_limited_ms: run.pausedMs() }),
    ...(request.verify !== "check" && tally.counts()),
    problems:
      error && error.code !== "NOT_FOUND"
        ? [...problems, { code: error.code, message: error.message }]
        : problems,
    warnings: [...(gitlabToken ? [] : [WITHOUT_TOKEN]), ...(run?.obstacles.warnings() ?? [])],
  };
  try {
    if (run) await reportCoverage(run, covered.projects, !error && chosen.length === 0);
    await recorder.event("run_finished", ending);
  } catch (thrown) {
    throw error ?? thrown;
  }
  const report: SyncReport = {
    run: ledger.lastRun,
    ...ending,
    ...recorder.counts,
    duration_ms: Math.round(performance.now() - started),
    projects: covered.projects.map(({ id, path, lists }) => ({
      id,
      path,
      issues: liveItems(lists.issue).length,
      merge_requests: liveItems(lists.merge_request).length,
      ...tally.counts(id),
    })),
    ...(covered.items && { items: covered.items }),
    ...(request.verify && { differences: tally.differences(ledger) }),
  };
  return { report, error: error ? toErrorBody(error) : verdictOn(report, request) };
}

const interrupted = () =>
  new LabbookError("INTERRUPTED", "The sync was interrupted.", {
    suggestion: "Everything fetched so far is kept, and the next sync goes on from there.",
  });

function verdictOn(
  { problems, differences = [], items }: SyncReport,
  { verify }: SyncRequest,
): ErrorBody | undefined {
  const lost = verify && problems.find(({ code }) => code === "ACCESS_LOST");
  if (lost || (verify === "check" && differences.length > 0)) {
    const found = `The mirror differs from GitLab in ${differences.length} ${differences.length === 1 ? "place" : "places"}.`;
    const details = { suggestion: "Mend the mirror with --repair.", actions: ["labbook verify --repair"] };
    return toErrorBody(new LabbookError("CHECK_FAILED", lost ? lost.message : found, lost ? {} : details));
  }
  const [first] = problems;
  if (!first) return undefined;
  if (items?.every(({ result }) => result === "not_found")) {
    const message = `GitLab shows no ${items.map(({ ref }) => ref).join(", ")}.`;
    return toErrorBody(
      new LabbookError("NOT_FOUND", message, { suggestion: "Check the number and the project." }),
    );
  }
  const more = problems.length > 1 ? ` (and ${problems.length - 1} more)` : "";
  return toErrorBody(
    new LabbookError("PARTIAL", `Part of the ${verify ? "check" : "sync"} failed. ${first.message}${more}`, {
      suggestion: "Everything else is done, and the next sync tries the failed part again.",
      actions: ["labbook status"],
    }),
  );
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
