/** Looks for the items that GitLab should have shown and did not. Only a 404 proves that one is gone. */
import { collectionOf, sigilOf } from "../../gitlab/fields.ts";
import { fetchItem, fetchItems, isNoSuchItem } from "../fetch/items.ts";
import { entriesOf } from "../fetch/request.ts";
import type { ItemRecord } from "../ledger/item-record.ts";
import type { Collection, Run } from "../run.ts";
import { reportUnlisted, walkOrReport } from "./lists.ts";

/** When at least so many vanish at once, and more than half, access was probably lost. */
const MASS = 10;
const isMassLoss = (vanished: number, all: number) => vanished >= MASS && vanished * 2 > all;

export async function recordGone(
  run: Run,
  { project, type }: Collection,
  gone: Pick<ItemRecord, "id" | "iid">[],
) {
  const items = gone.map(({ id, iid }) => ({ id, iid }));
  if (items.length > 0)
    await run.recorder.event("items_gone", { project_id: project.id, item_type: type, items });
}

/** Asks for one item. Returns whether it exists, or undefined where GitLab does not say. */
export async function lookFor(run: Run, collection: Collection, iid: number): Promise<boolean | undefined> {
  const outcome = await fetchItem(run, collection, iid);
  if (outcome.ok || isNoSuchItem(outcome)) return outcome.ok;
  const { project, type } = collection;
  const code = outcome.status === 403 ? undefined : "FETCH_FAILED";
  run.obstacles.add({
    project,
    kind: collectionOf(type),
    cause: outcome.cause,
    item: sigilOf(type) + iid,
    code,
  });
  return undefined;
}

/** Whether too many of a list's items are missing for any to be removed. If so, the run says why. */
export function hasLostAccess(run: Run, { project, type, list }: Collection): boolean {
  const { missing, count } = list.items.summary();
  if (run.acceptDeletions || !isMassLoss(missing, count)) return false;
  const cause =
    `${missing} of ${count} vanished at once, so access was probably lost, and nothing was removed. ` +
    "If they were deleted, sync with --accept-deletions";
  run.obstacles.add({ project, kind: collectionOf(type), code: "ACCESS_LOST", cause });
  return true;
}

/**
 * Finds out how much of a list has vanished, since a pass over its newest items shows only the tip of
 * a mass loss. The list's total usually tells. Returns whether GitLab answered.
 */
async function measureLoss(run: Run, collection: Collection): Promise<boolean> {
  const { list } = collection;
  if (run.walked.get(list)?.isFull) return true;
  const page = await fetchItems(run, collection, { order_by: "updated_at", per_page: 1 });
  if (!page.ok) return reportUnlisted(run, collection, page);
  const { missing, count } = list.items.summary();
  // GitLab gives no total above 10,000.
  const total = page.data.headers["x-total"];
  const isDoubtful = total ? isMassLoss(Math.max(missing, count - Number(total)), count) : missing >= MASS;
  if (entriesOf(page).length > 0 && !isDoubtful) return true;
  return walkOrReport(run, collection, "all", { restart: true });
}

/** Returns the collections whose replies can be believed. In the others, an empty listing proves nothing. */
export async function confirmGone(run: Run, collections: Collection[]): Promise<Collection[]> {
  const doubted = new Set<Collection>();
  const suspects: { collection: Collection; item: ItemRecord }[] = [];

  await run.each(collections, async (collection) => {
    const { list } = collection;
    await recordGone(run, collection, list.displaced);
    const missing = () => list.items.live((each) => each.missing > 0).filter((item) => item.missing);
    if (missing().every((item) => run.lookedFor.has(item))) return;
    if (!(await measureLoss(run, collection)) || hasLostAccess(run, collection)) doubted.add(collection);
    else for (const item of missing()) if (!run.lookedFor.has(item)) suspects.push({ collection, item });
  });

  run.recount(suspects.length);
  await run.each(suspects, async ({ collection, item }) => {
    const { project, type, list } = collection;
    const exists = await lookFor(run, collection, item.iid);
    if (exists === undefined) run.lookedFor.add(item);
    if (exists === false) await recordGone(run, collection, [item]);
    const isUnlisted = run.walked.get(list)?.entries === 0;
    if (isUnlisted && exists !== false) doubted.add(collection);
    if (isUnlisted && exists) {
      const cause =
        "GitLab's list is empty though they still exist, so nothing was removed and new ones may be missed";
      run.obstacles.add({ project, kind: collectionOf(type), cause });
    }
    run.advance(1);
  });
  return collections.filter((collection) => !doubted.has(collection));
}
