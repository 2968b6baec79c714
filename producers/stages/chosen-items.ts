/** Fetches a few named items with all their parts, and nothing else. */
import { collectionOf, type ItemType } from "../../gitlab/fields.ts";
import type { PartsReader } from "../fetch/parts.ts";
import { get, PAGE_SIZE, pathOf } from "../fetch/request.ts";
import { itemsSubject } from "../fetch/walk.ts";
import { EVERYTHING } from "../fetch/work.ts";
import type { ProjectRecord } from "../ledger/ledger.ts";
import type { Collection, Run } from "../run.ts";
import { lookFor, recordGone } from "./gone.ts";
import { collectionsOf } from "./lists.ts";

export interface ChosenItem {
  project: ProjectRecord;
  type: ItemType;
  iid: number;
}

/** Returns what GitLab said of each item: that it exists, that it does not, or nothing. */
export async function fetchChosen(run: Run, chosen: ChosenItem[], parts: PartsReader) {
  const exists = new Map<ChosenItem, boolean | undefined>();
  const collections = [...new Set(chosen.map(({ project }) => project))].flatMap(collectionsOf);
  const chosenIn = ({ project, type }: Collection) =>
    chosen.filter((each) => each.project === project && each.type === type);

  await run.each(collections, async (collection) => {
    const own = chosenIn(collection);
    if (own.length === 0) return;
    // A single item comes without its labels' ids, so the list is asked first.
    const parameters = {
      "iids[]": own.map(({ iid }) => iid),
      with_labels_details: "true",
      per_page: PAGE_SIZE,
    };
    const page = await run.client.send(itemsSubject(collection), get(pathOf(collection), parameters), "list");
    const { project, type, list } = collection;
    if (!page.ok)
      return run.obstacles.add({
        project,
        kind: collectionOf(type),
        code: "FETCH_FAILED",
        cause: page.cause,
      });
    const subject = itemsSubject(collection, page);
    await run.recorder.reply([{ ...page, data: { ...page.data, subject } }]);
    for (const each of own)
      exists.set(each, subject.iids?.includes(each.iid) || (await lookFor(run, collection, each.iid)));
    if (list.displaced.length > 0) await recordGone(run, collection, list.displaced);
  });

  const work = collections.flatMap((collection) =>
    chosenIn(collection).flatMap((each) => {
      const item = collection.list.items[each.iid];
      return item && exists.get(each) ? [{ collection, item, each }] : [];
    }),
  );
  await parts.both(work, EVERYTHING);
  await run.each(
    work.filter(({ item }) => item.missing),
    async ({ collection, each }) => exists.set(each, await lookFor(run, collection, each.iid)),
  );
  parts.reportNotFound();
  return exists;
}
