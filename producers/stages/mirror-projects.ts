/**
 * The order of an ordinary sync.
 *
 * 1. Items come first, then their threads, newest first: they can be queried while the rest backfills.
 * 2. What to fetch is always worked out from the ledger, so a run that dies leaves nothing to hand over.
 * 3. A part is read again until it has been read after GitLab's touch throttle (`due.ts`).
 * 4. What moves no `updated_at` is left to the sweep, or to a full sync.
 */
import { collectionOf } from "../../gitlab/fields.ts";
import { HISTORY_PARTS, isDue } from "../due.ts";
import type { PartsReader } from "../fetch/parts.ts";
import { type Demand, EVERYTHING, type Work } from "../fetch/work.ts";
import { liveItems, type ProjectRecord } from "../ledger/ledger.ts";
import type { Collection, Run } from "../run.ts";
import type { Tally } from "../tally.ts";
import { readCatalogs } from "./catalogs.ts";
import { reportCoverage } from "./coverage.ts";
import { confirmGone } from "./gone.ts";
import { listItems } from "./lists.ts";
import { sweep } from "./sweep.ts";

export interface MirrorOptions {
  parts: PartsReader;
  tally: Tally;
  full: boolean;
  acceptDeletions: boolean;
}

/** After a stage of so many requests, `status` is told how far the run has come. */
const REPORT_AFTER = 20;

/** Newest first, and last those that failed before. */
function workIn(collections: Collection[], { wants }: Demand): Work[] {
  return collections
    .flatMap((collection) =>
      liveItems(collection.list)
        .filter(
          (item) =>
            wants(item, "discussions") || HISTORY_PARTS[collection.type].some((part) => wants(item, part)),
        )
        .map((item) => ({ collection, item })),
    )
    .sort(
      (a, b) =>
        Number(a.item.failed ?? 0) - Number(b.item.failed ?? 0) || b.item.updatedAt - a.item.updatedAt,
    );
}

export async function mirrorProjects(
  run: Run,
  projects: ProjectRecord[],
  options: MirrorOptions,
): Promise<void> {
  const { parts, tally, full, acceptDeletions } = options;
  const due: Demand = full
    ? EVERYTHING
    : { wants: (item, part) => isDue(item, part, run.now()), mayGoOn: () => true };
  async function stage<T>(name: string, work: () => Promise<T>): Promise<T> {
    const sent = run.client.sent();
    const result = await run.stage(name, work);
    if (run.client.sent() - sent >= REPORT_AFTER) await reportCoverage(run, projects, false);
    return result;
  }

  // A project that has not been read yet must say so from the start.
  await reportCoverage(
    run,
    projects.filter(({ coverage }) => !coverage),
    false,
  );
  const collections = await stage("items", () => listItems(run, projects, full));
  const work = workIn(collections, due);
  await stage("threads", () => parts.threads(work, due));
  await stage("history", async () => {
    await readCatalogs(run, projects, (project) => full || tally.hasChanged(project));
    await parts.history(work, due);
  });
  await run.stage("sweep", () => sweep(run, collections, parts));
  await run.stage("deletions", () => confirmGone(run, collections, acceptDeletions));
  // The last two stages can turn up items that are new, or have changed.
  await run.stage("history", () => parts.both(workIn(collections, due), due));
  await run.stage("deletions", () =>
    confirmGone(
      run,
      collections.filter(({ project, type }) => !run.obstacles.causeOf(project.id, collectionOf(type))),
      acceptDeletions,
    ),
  );
  parts.reportNotFound();
}
