import { formatDuration } from "../../base/duration.ts";
import type { SyncPlan } from "../../producers/dry-run.ts";
import type { SyncReport } from "../../producers/sync.ts";
import type { Screen } from "../output/screen.ts";
import { bullets, dotted, fields, paragraphs, plural, section, table, words, wrap } from "./kit/index.ts";

const TONES = { succeeded: "green", partial: "yellow", failed: "red", interrupted: "yellow" } as const;
const DIFFERENCES = { missing: "not in the mirror", changed: "differs", gone: "no longer on GitLab" };
const SHOWN_DIFFERENCES = 200;

function drawDifferences({ differences }: SyncReport, screen: Screen): string {
  if (!differences) return "";
  if (differences.length === 0) return screen.style.green("No differences from GitLab were found.");
  const more = differences.length - SHOWN_DIFFERENCES;
  return section(
    `${plural(differences.length, "difference")}${more > 0 ? `; --json lists the last ${more} too` : ""}`,
    screen,
    (inner) =>
      table(
        differences.slice(0, SHOWN_DIFFERENCES),
        [
          { title: "Where", cell: (row) => row.ref ?? row.project ?? "your account", tone: "cyan", min: 12 },
          { title: "What", cell: (row) => words(row.kind) },
          { title: "Was found", cell: (row) => DIFFERENCES[row.change] },
        ],
        inner,
      ),
  );
}

export function drawReport(report: SyncReport, screen: Screen, timings: boolean): string {
  const { run, status, requests, retries, rate_limited_ms, duration_ms } = report;
  const headline = dotted(
    `Run ${run} ${screen.style[TONES[status]](status === "partial" ? "partly done" : status)} in ${formatDuration(duration_ms)}`,
    plural(requests, "request"),
    retries > 0 && plural(retries, "retry", "retries"),
    rate_limited_ms > 0 && `${formatDuration(rate_limited_ms)} waiting for the rate limit`,
  );
  const items =
    report.items &&
    table(
      report.items,
      [
        { title: "Item", cell: (row) => row.ref, tone: "cyan" },
        { title: "Result", cell: (row) => words(row.result) },
      ],
      screen,
    );
  const projects = table(
    report.projects,
    [
      { title: "Project", cell: (row) => row.path, tone: "cyan", min: 16 },
      { title: "Issues", cell: (row) => row.issues },
      { title: "MRs", cell: (row) => row.merge_requests },
      ...(report.differences ? [] : (["created", "changed", "gone"] as const)).map((key) => ({
        title: { created: "New", changed: "Changed", gone: "Gone" }[key],
        cell: (row: SyncReport["projects"][number]) => row[key],
      })),
    ],
    screen,
  );
  const stages = Object.entries(report.stages).map(([name, ms]): [string, string] => [
    name,
    formatDuration(ms),
  ]);
  return paragraphs(
    items || projects,
    drawDifferences(report, screen),
    timings && section("Timings", screen, (inner) => fields(stages, inner)),
    section("Problems", screen, (inner) =>
      bullets(
        report.problems.map(({ message }) => message),
        inner,
      ),
    ),
    wrap(headline, screen.width),
  );
}

export const drawPlan = (plan: SyncPlan, screen: Screen): string =>
  paragraphs(
    table(
      plan.projects,
      [
        { title: "Project", cell: (row) => row.path, tone: "cyan", min: 16 },
        {
          title: "Would list",
          cell: (row) => row.items.join(" ") || (row.since ? `since ${row.since}` : "everything"),
          min: 12,
        },
        { title: "Threads due", cell: (row) => row.known && row.threads_due },
        { title: "History due", cell: (row) => row.known && row.history_due, drop: 1 },
        { title: "Sweep due", cell: (row) => row.known && row.sweep_due, drop: 2 },
        { title: "Requests", cell: (row) => row.estimated_requests },
      ],
      screen,
    ),
    plan.groups.length > 0 &&
      wrap(`It would look for new projects in ${plan.groups.join(", ")}.`, screen.width),
    wrap(
      `About ${plural(plan.estimated_requests, "request")} to ${plan.gitlab_url}, plus those for what is new or changed there. Nothing was sent or written.`,
      screen.width,
    ),
  );
