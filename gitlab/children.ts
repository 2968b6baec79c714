/** What hangs off an item besides its threads, and the account's todos. */
import { z } from "zod";
import { flag, type ItemAddress, id, lenient, name, nullable, text, time, user } from "./fields.ts";

export const resourceEvent = z.object({
  id,
  // Null once the user, or the label, is deleted.
  user: nullable(user),
  created_at: time,
  action: lenient(text),
  state: lenient(text),
  label: nullable(z.object({ id, name })),
  milestone: nullable(z.object({ id, title: text })),
  source_commit: lenient(text),
  source_merge_request_id: lenient(id),
});

const otherIssue = z.object({
  iid: id,
  project_id: id,
  references: lenient(z.object({ full: name })),
  web_url: lenient(name),
});

function addressOf(issue: z.infer<typeof otherIssue>): ItemAddress {
  const fromUrl = /^https?:\/\/[^/]+\/(.+?)(?:\/-)?\/(?:issues|work_items)\//.exec(issue.web_url ?? "")?.[1];
  const projectPath = issue.references?.full.replace(/#\d+$/, "") ?? fromUrl ?? null;
  return { type: "issue", iid: issue.iid, projectId: issue.project_id, projectPath };
}

/** `link_type` is seen from the issue that was asked about. */
export const link = otherIssue
  .extend({ link_type: nullable(text) })
  .transform((raw) => ({ link_type: raw.link_type ?? "relates_to", other: addressOf(raw) }));

/** Null for an issue of an external tracker, whose id is a string. */
export const closedIssue = z.union([
  otherIssue.transform(addressOf),
  z.object({ id: z.string() }).transform(() => null),
]);

export const changedFile = z
  .object({
    old_path: nullable(name),
    new_path: name,
    new_file: flag,
    renamed_file: flag,
    deleted_file: flag,
  })
  .transform((raw) => ({
    old_path: raw.old_path ?? raw.new_path,
    new_path: raw.new_path,
    change: raw.new_file ? "added" : raw.deleted_file ? "deleted" : raw.renamed_file ? "renamed" : "modified",
  }));

export const approval = z.object({ user, approved_at: lenient(time) });

export const todo = z.object({
  id,
  action_name: text,
  target_type: text,
  target_url: lenient(text),
  body: lenient(text),
  author: lenient(user),
  created_at: lenient(time),
  project: lenient(z.object({ id, path_with_namespace: name })),
  target: lenient(z.object({ iid: lenient(id), title: lenient(text) })),
});

export type ResourceEvent = z.infer<typeof resourceEvent>;
export type Link = z.infer<typeof link>;
export type ChangedFile = z.infer<typeof changedFile>;
export type Approval = z.infer<typeof approval>;
export type Todo = z.infer<typeof todo>;
