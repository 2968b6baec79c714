/** Fetches a few named items with all their parts, and nothing else. */
import { collectionOf, sigilOf } from "../../gitlab/fields.ts";
import { fetchItems } from "../fetch/items.ts";
import type { PartsReader } from "../fetch/parts.ts";
import { PAGE_SIZE } from "../fetch/request.ts";
import { EVERYTHING } from "../fetch/work.ts";
import type { ProjectRecord } from "../ledger/ledger.ts";
import type { NamedItem } from "../plan.ts";
import type { Collection, Run } from "../run.ts";
import type { ItemResult, Tally } from "../tally.ts";
import { hasLostAccess, lookFor, recordGone } from "./gone.ts";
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
  const { project, type } = collection;
  // A single item comes without its labels' ids, so the list is asked first.
  const page = await fetchItems(run, collection, {
    "iids[]": chosen.map(({ iid }) => iid),
    per_page: PAGE_SIZE,
  });
  if (!page.ok) {
    return run.obstacles.add({ project, kind: collectionOf(type), code: "FETCH_FAILED", cause: page.cause });
  }
  for (const each of chosen) {
    each.exists = page.data.subject.iids?.includes(each.iid) || (await lookFor(run, collection, each.iid));
  }
}

async function removeAbsent(run: Run, collection: Collection, chosen: Chosen[]): Promise<void> {
  const { list } = collection;
  // One that was listed may have been deleted before its parts were read.
  for (const each of chosen) {
    if (each.exists && list.items.get(each.iid)?.missing)
      each.exists = await lookFor(run, collection, each.iid);
  }
  const absent = chosen.filter(({ exists }) => exists === false);
  const known = new Set(absent.flatMap(({ iid }) => list.items.get(iid) ?? []).filter((item) => !item.gone));
  const isDoubted = known.size > 0 && hasLostAccess(run, collection);
  await recordGone(run, collection, [...list.displaced, ...(isDoubted ? [] : known)]);
}

function resultOf(
  tally: Tally,
  { collection, type, iid, exists }: Chosen,
  hasFailed: boolean,
): ChosenResult["result"] {
  if (!collection || exists === undefined) return "failed";
  const item = collection.list.items.get(iid);
  if (!exists && !item) return "not_found";
  if (item?.gone) return "gone";
  if (!exists || !item || hasFailed) return "failed";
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
  const chosenIn = (collection: Collection) => chosen.filter((each) => each.collection === collection);
  await run.each(collections, async (collection) => {
    const own = chosenIn(collection);
    for (let at = 0; at < own.length; at += PAGE_SIZE) {
      await listChosen(run, collection, own.slice(at, at + PAGE_SIZE));
    }
  });

  const work = chosen.flatMap((each) => {
    const item = each.collection?.list.items.get(each.iid);
    return each.collection && item && each.exists ? [{ collection: each.collection, item }] : [];
  });
  await parts.both(work, EVERYTHING);
  await run.each(collections, (collection) => removeAbsent(run, collection, chosenIn(collection)));

  return chosen.map((each) => {
    const ref = (each.collection?.project.path ?? each.project) + sigilOf(each.type) + each.iid;
    const result = resultOf(
      tally,
      each,
      run.obstacles.hasFailed(each.collection?.project.id, sigilOf(each.type) + each.iid),
    );
    if (result === "not_found") {
      const cause = "GitLab shows no such item";
      run.obstacles.add({ project: { path: ref }, kind: "project", code: "NOT_FOUND", cause });
    }
    return { ref, result };
  });
}
