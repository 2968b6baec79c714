/** Reads again, on a budget, what can change without moving `updated_at`. The longest overdue goes first. */
import { overdueItems, passDue, sweepAt } from "../due.ts";
import type { PartsReader } from "../fetch/parts.ts";
import type { Collection, Run } from "../run.ts";
import { walkOrReport } from "./lists.ts";

export async function sweep(run: Run, collections: Collection[], parts: PartsReader): Promise<void> {
  const { settings } = run;
  const now = run.now();
  const limit = run.client.sent() + settings.sweepBudget;
  const mayGoOn = () => run.client.sent() < limit;

  await run.each(collections, async (collection) => {
    const { list } = collection;
    const scope = passDue(list, settings, now);
    if (!scope || (run.walked.get(list)?.isFull && !list.stale)) return;
    const isAnswered = await walkOrReport(run, collection, scope, { mayGoOn });
    // What an unfinished pass had read before the list went stale is stale too.
    if (isAnswered && list.stale && !list.walks.all) await walkOrReport(run, collection, "all", { mayGoOn });
  });
  const work = collections
    .flatMap((collection) =>
      overdueItems(collection.list, collection.type, settings, now).map((each) => ({ ...each, collection })),
    )
    .sort((a, b) => a.at - b.at);
  await parts.both(work, { wants: (item, part) => sweepAt(item, part, settings) <= now, mayGoOn });
}
