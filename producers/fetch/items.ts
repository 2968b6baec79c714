/** Asking for a project's issues or merge requests: one page of them, or a single one. */
import type { Subject } from "../../log/events.ts";
import type { Failure, Outcome } from "../http/client.ts";
import { iidOf } from "../ledger/known-replies.ts";
import type { Collection, Run } from "../run.ts";
import { entriesOf, fetchObject, get, type Parameters, pathOf } from "./request.ts";

/** What this run's requests for a list have met, and whether one pass went through all of it. */
export function walkedIn(run: Run, { list }: Collection) {
  const walked = run.walked.get(list) ?? { entries: 0, isFull: false };
  run.walked.set(list, walked);
  return walked;
}

/** The caller records a page that arrives. Its subject names the items that it holds. */
export async function requestItems(
  run: Run,
  collection: Collection,
  parameters: Parameters,
): Promise<Outcome> {
  const subject: Subject = { kind: "items", project_id: collection.project.id, item_type: collection.type };
  // Without label details, GitLab serves merge requests from a cache that is up to 8 hours old.
  const request = get(pathOf(collection), { ...parameters, with_labels_details: "true" });
  const page = await run.client.send(subject, request, "list");
  if (!page.ok) return page;
  walkedIn(run, collection).entries += entriesOf(page).length;
  const iids = entriesOf(page).flatMap((entry) => iidOf(entry) ?? []);
  return { ...page, data: { ...page.data, subject: { ...subject, iids } } };
}

export async function fetchItems(run: Run, collection: Collection, parameters: Parameters): Promise<Outcome> {
  const page = await requestItems(run, collection, parameters);
  if (page.ok) await run.recorder.reply([page]);
  return page;
}

export function fetchItem(run: Run, collection: Collection, iid: number): Promise<Outcome> {
  const { project, type, list } = collection;
  const subject = {
    kind: "item",
    project_id: project.id,
    item_type: type,
    item_id: list.items.get(iid)?.id,
    iid,
  };
  return fetchObject(run, subject, `${pathOf(collection)}/${iid}`);
}

/** A proxy's 404 is no JSON, and a project's says so. */
export const isNoSuchItem = ({ status, json, cause }: Failure): boolean =>
  status === 404 && json !== undefined && !/project not found/i.test(cause);
