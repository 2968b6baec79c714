import { type ItemType, sigilOf } from "../../gitlab/fields.ts";
import type { EventLog } from "../../log/event-log.ts";
import type { RedactionRule } from "../../log/events.ts";
import { iidOf, isItemRequest } from "../ledger/known-replies.ts";
import { type Ledger, projectNamed } from "../ledger/ledger.ts";
import { bodiesIn } from "./survey.ts";

/** A project is named by its id or its whole path. */
export type RedactRequest = { note: number } | { project: string; type: ItemType; iid: number };

/** The ledger forgets the items of a removed project, which the log still holds. */
async function idInLog(log: EventLog, projectId: number, type: ItemType, iid: number) {
  let id: number | undefined;
  for await (const { subject, body } of bodiesIn(log, (each) => each.includes(`"iid":${iid}`))) {
    if (!isItemRequest(subject) || subject.project_id !== projectId || subject.item_type !== type) continue;
    const entry = [JSON.parse(body)].flat().find((each) => iidOf(each) === iid);
    if (Number.isSafeInteger(entry?.id)) id = entry.id;
  }
  return id;
}

export async function findTarget(
  request: RedactRequest,
  log: EventLog,
  ledger: Ledger,
): Promise<{ name: string; target: RedactionRule["target"] | undefined }> {
  if ("note" in request) return { name: `note ${request.note}`, target: { type: "note", id: request.note } };
  const { type, iid } = request;
  const project = projectNamed(ledger, request.project);
  const id =
    project && (project.lists[type].items.get(iid)?.id ?? (await idInLog(log, project.id, type, iid)));
  const name = (project?.path ?? request.project) + sigilOf(type) + iid;
  return { name, target: id === undefined ? undefined : { type, id } };
}
