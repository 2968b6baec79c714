/** Fetches a few named items with all their parts, and nothing else. */
import { collectionOf, sigilOf } from "../../gitlab/fields.ts";
import type { PartsReader } from "../fetch/parts.ts";
import { get, PAGE_SIZE, pathOf } from "../fetch/request.ts";
import { itemsSubject } from "../fetch/walk.ts";
import { EVERYTHING } from "../fetch/work.ts";
import type { ProjectRecord } from "../ledger/ledger.ts";
import type { NamedItem } from "../plan.ts";
import type { Collection, Run } from "../run.ts";
import type { ItemResult, Tally } from "../tally.ts";
import { lookFor, recordGone } from "./gone.ts";
import { collectionsOf } from "./lists.ts";

export interface ChosenResult {
  ref: string;
  result: ItemResult | "unchanged" | "not_found" | "failed";
}

interface Chosen extends NamedItem {
  /** Undefined where GitLab did not show the project. */
  collection: Collection | undefined;
  /** Undefined until GitLab has said. */
  exists?: boolean | undefined;
}

async function listChosen(run: Run, collection: Collection, chosen: Chosen[]): Promise<void> {
  const { project, type, list } = collection;
  // A single item comes without its labels' ids, so the list is asked first.
  const parameters = {
    "iids[]": chosen.map(({ iid }) => iid),
    with_labels_details: "true",
    per_page: PAGE_SIZE,
  };
  const page = await run.client.send(itemsSubject(collection), get(pathOf(collection), parameters), "list");
  if (!page.ok) {
    return run.obstacles.add({ project, kind: collectionOf(type), code: "FETCH_FAILED", cause: page.cause });
  }
  const subject = itemsSubject(collection, page);
  await run.recorder.reply([{ ...page, data: { ...page.data, subject } }]);
  for (const each of chosen) {
    each.exists = subject.iids?.includes(each.iid) || (await lookFor(run, collection, each.iid));
  }
  if (list.displaced.length > 0) await recordGone(run, collection, list.displaced);
}

function resultOf(tally: Tally, { collection, type, iid, exists }: Chosen): ChosenResult["result"] {
  if (!collection || exists === undefined) return "failed";
  const item = collection.list.items[iid];
  if (!exists) return item ? "gone" : "not_found";
  if (!item || item.failed) return "failed";
  return tally.resultOf(collection.project.id, type, iid) ?? "unchanged";
}

export async function fetchChosen(
  run: Run,
  items: NamedItem[],
  { named, parts, tally }: { named: Map<string, ProjectRecord>; parts: PartsReader; tally: Tally },
): Promise<ChosenResult[]> {
  const collections = [...new Set(named.values())].flatMap(collectionsOf);
  const chosen = items.map((item): Chosen => {
    const project = named.get(item.project.toLowerCase());
    return {
      ...item,
      collection: collections.find((each) => each.project === project && each.type === item.type),
    };
  });
  await run.each(collections, async (collection) => {
    const own = chosen.filter((each) => each.collection === collection);
    for (let at = 0; at < own.length; at += PAGE_SIZE) {
      await listChosen(run, collection, own.slice(at, at + PAGE_SIZE));
    }
  });

  const work = chosen.flatMap((each) => {
    const item = each.collection?.list.items[each.iid];
    return each.collection && item && each.exists ? [{ collection: each.collection, item, each }] : [];
  });
  await parts.both(work, EVERYTHING);
  await run.each(
    work.filter(({ item }) => item.missing),
    async ({ collection, each }) => {
      each.exists = await lookFor(run, collection, each.iid);
    },
  );
  parts.reportNotFound();

  return chosen.map((each) => {
    const ref = (each.collection?.project.path ?? each.project) + sigilOf(each.type) + each.iid;
    const result = resultOf(tally, each);
    if (result === "not_found") {
      const cause = "GitLab shows no such item";
      run.obstacles.add({ project: { path: ref }, kind: "project", code: "NOT_FOUND", cause });
    }
    return { ref, result };
  });
}
