/** Looks for the items that a list should have held and did not. Only a 404 proves that one is gone. */
import { collectionOf, sigilOf } from "../../gitlab/fields.ts";
import { fetchObject, pathOf } from "../fetch/request.ts";
import { type ItemRecord, liveItems } from "../ledger/ledger.ts";
import type { Collection, Run } from "../run.ts";
import { walkOrReport } from "./lists.ts";

/** When at least so many vanish at once, and more than half, access was probably lost. */
const MASS_LOSS = 10;

const missingIn = ({ list }: Collection) => liveItems(list).filter((item) => item.missing);

export function recordGone(run: Run, { project, type }: Collection, gone: Pick<ItemRecord, "id" | "iid">[]) {
  const items = gone.map(({ id, iid }) => ({ id, iid }));
  return run.recorder.event("items_gone", { project_id: project.id, item_type: type, items });
}

/** Asks for one item, and records it as gone if GitLab no longer has it. Returns whether it exists. */
export async function lookFor(run: Run, collection: Collection, iid: number): Promise<boolean | undefined> {
  const { project, type, list } = collection;
  const known = list.items[iid];
  const subject = { kind: "item", project_id: project.id, item_type: type, item_id: known?.id, iid };
  const outcome = await fetchObject(run, subject, `${pathOf(collection)}/${iid}`);
  if (outcome.ok) return true;
  // A proxy's 404 is no JSON, and a project's says so.
  if (outcome.status === 404 && outcome.json !== undefined && !/project not found/i.test(outcome.cause)) {
    if (known && !known.gone) await recordGone(run, collection, [known]);
    return false;
  }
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

export async function confirmGone(
  run: Run,
  collections: Collection[],
  acceptDeletions: boolean,
): Promise<void> {
  const suspects: { collection: Collection; iid: number }[] = [];
  const isUnlisted = ({ list }: Collection) => run.walked.get(list)?.entries === 0;

  await run.each(collections, async (collection) => {
    const { project, type, list } = collection;
    if (list.displaced.length > 0) await recordGone(run, collection, list.displaced);
    const count = missingIn(collection).length;
    if (count === 0) return;
    // Only a pass over everything shows how much has vanished.
    const needsFullPass = (count >= MASS_LOSS || isUnlisted(collection)) && !run.walked.get(list)?.isFull;
    if (needsFullPass && !(await walkOrReport(run, collection, "all", { restart: true }))) return;
    const [missing, all] = [missingIn(collection), liveItems(list).length];
    if (missing.length < MASS_LOSS || missing.length * 2 <= all || acceptDeletions) {
      return void suspects.push(...missing.map(({ iid }) => ({ collection, iid })));
    }
    const cause =
      `${missing.length} of ${all} vanished at once, so access was probably lost, and nothing was removed. ` +
      "If they were deleted, sync with --accept-deletions";
    run.obstacles.add({ project, kind: collectionOf(type), code: "ACCESS_LOST", cause });
  });

  run.recount(suspects.length);
  await run.each(suspects, async ({ collection, iid }) => {
    if ((await lookFor(run, collection, iid)) && isUnlisted(collection)) {
      const cause =
        "GitLab's list is empty though they still exist, so nothing was removed and new ones may be missed";
      run.obstacles.add({ project: collection.project, kind: collectionOf(collection.type), cause });
    }
    run.advance(1);
  });
}
