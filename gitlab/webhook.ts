/** What a webhook's body says is worth fetching. */
import { z } from "zod";
import { type ItemType, id, lenient } from "./fields.ts";

/** One item, or with no `item` whatever has changed in the project. */
export interface Hint {
  projectId: number;
  item?: { type: ItemType; iid: number };
}

const numbered = lenient(z.object({ iid: id }));

const payload = z.object({
  object_kind: z.string(),
  project: z.object({ id }),
  object_attributes: numbered,
  issue: numbered,
  work_item: numbered,
  merge_request: numbered,
});

export function readHint(body: unknown): Hint | undefined {
  const hook = payload.safeParse(body).data;
  if (!hook) return undefined;
  const projectId = hook.project.id;
  const own = (...kinds: string[]) => (kinds.includes(hook.object_kind) ? hook.object_attributes : null);
  const issue = own("issue", "work_item") ?? hook.issue ?? hook.work_item;
  const mergeRequest = own("merge_request") ?? hook.merge_request;
  if (issue) return { projectId, item: { type: "issue", iid: issue.iid } };
  if (mergeRequest) return { projectId, item: { type: "merge_request", iid: mergeRequest.iid } };
  return hook.object_kind === "milestone" ? { projectId } : undefined;
}
