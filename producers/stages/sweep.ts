/** Reads again, on a budget, what can change without moving `updated_at`. The longest overdue goes first. */
import type { Settings } from "../../base/settings.ts";
import { historyParts, sweepAt } from "../due.ts";
import type { PartsReader } from "../fetch/parts.ts";
import type { Work } from "../fetch/work.ts";
import { type ListRecord, liveItems } from "../ledger/ledger.ts";
import type { Collection, Run } from "../run.ts";
import { walkOrReport } from "./lists.ts";

/** The pass that a list is due for, if any. */
export function passDue(list: ListRecord, settings: Settings, now: number): "all" | "open" | undefined {
  const isOld = (scope: "all" | "open", every: number) =>
    list.walks[scope] || (list.listedAt[scope] ?? 0) + every <= now;
  if (list.stale || isOld("all", settings.sweepAllEvery)) return "all";
  return isOld("open", settings.sweepOpenEvery) ? "open" : undefined;
}

export function overdue(collection: Collection, settings: Settings, now: number): (Work & { at: number })[] {
  const parts = ["discussions" as const, ...historyParts(collection.type, settings)];
  return liveItems(collection.list).flatMap((item) => {
    const at = parts.reduce(
      (first, part) => Math.min(first, sweepAt(item, part, settings)),
      Number.POSITIVE_INFINITY,
    );
    return at <= now ? [{ collection, item, at }] : [];
  });
}

export async function sweep(run: Run, collections: Collection[], parts: PartsReader): Promise<void> {
  const { settings } = run;
  const now = run.now();
  const limit = run.client.sent() + settings.sweepBudget;
  const mayGoOn = () => run.client.sent() < limit;

  await run.each(collections, async (collection) => {
    const { list } = collection;
    const scope = passDue(list, settings, now);
    if (!scope || (run.walked.get(list)?.isFull && !list.stale)) return;
    await walkOrReport(run, collection, scope, { mayGoOn });
    // What an unfinished pass had read before the list went stale is stale too.
    if (list.stale && !list.walks.all) await walkOrReport(run, collection, "all", { mayGoOn });
  });
  const work = collections.flatMap((each) => overdue(each, settings, now)).sort((a, b) => a.at - b.at);
  await parts.both(work, { wants: (item, part) => sweepAt(item, part, settings) <= now, mayGoOn });
}
