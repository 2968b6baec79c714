/**
 * The order of an ordinary sync.
 *
 * 1. Items come first, then their threads, newest first: they can be queried while the rest backfills.
 * 2. What to fetch is always worked out from the ledger, so a run that dies leaves nothing to hand over.
 * 3. A part is read again until it has been read after GitLab's touch throttle (`due.ts`).
 * 4. Nothing more is read of a list that has vanished wholesale: its empty replies would remove things.
 * 5. What moves no `updated_at` is left to the sweep, or to a full sync.
 */
import { dueItems, historyParts, isDue, owesStatus } from "../due.ts";
import type { PartsReader } from "../fetch/parts.ts";
import { type Demand, EVERYTHING, type Work } from "../fetch/work.ts";
import type { Part } from "../ledger/item-record.ts";
import type { ProjectRecord } from "../ledger/ledger.ts";
import type { Collection, Run } from "../run.ts";
import { readCatalogs } from "./catalogs.ts";
import { reportCoverage } from "./coverage.ts";
import { confirmGone } from "./gone.ts";
import { listItems } from "./lists.ts";
import { sweep } from "./sweep.ts";

/** After a stage of so many requests, `status` is told how far the run has come. */
const REPORT_AFTER = 20;

/** Newest first, and last those that failed before. */
function workIn(run: Run, collections: Collection[], full: boolean): Work[] {
  const work = collections.flatMap((collection) => {
    const { type, list } = collection;
    const parts: Part[] = ["discussions", ...historyParts(type, run.settings)];
    if (owesStatus(run.settings, run.ledger, type)) parts.push("status");
    return (full ? list.items.live() : dueItems(list, parts, run.now())).map((item) => ({
      collection,
      item,
    }));
  });
  const hasFailed = ({ item }: Work) => Number(item.failed ?? 0);
  return work.sort((a, b) => hasFailed(a) - hasFailed(b) || b.item.updatedAt - a.item.updatedAt);
}

/** Those with a doubted list, and no items in a believed one, may be answering every listing with nothing. */
function believedProjects(projects: ProjectRecord[], listed: Collection[], believed: Collection[]) {
  const doubted = new Set(listed.filter((each) => !believed.includes(each)).map(({ project }) => project));
  for (const { project, list } of believed)
    if (doubted.size > 0 && list.items.summary().count > 0) doubted.delete(project);
  return projects.filter((project) => !doubted.has(project));
}

export async function mirrorProjects(run: Run, projects: ProjectRecord[], parts: PartsReader, full: boolean) {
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
  const unreported = projects.filter(({ coverage }) => !coverage);
  await reportCoverage(run, unreported, false);
  const listed = await stage("items", () => listItems(run, projects, full));
  let believed = await run.stage("deletions", () => confirmGone(run, listed));
  const work = workIn(run, believed, full);
  await stage("threads", () => parts.threads(work, due));
  await stage("history", async () => {
    await readCatalogs(run, believedProjects(projects, listed, believed), full);
    await parts.history(work, due);
  });
  await run.stage("sweep", () => sweep(run, believed, parts));
  believed = await run.stage("deletions", () => confirmGone(run, believed));
  // The last two stages can turn up items that are new, or have changed.
  await run.stage("history", () => parts.both(workIn(run, believed, full), due));
  await run.stage("deletions", () => confirmGone(run, believed));
}
