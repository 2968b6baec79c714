import { z } from "zod";
import { date, flag, id, lenient, name, text, time } from "./fields.ts";

export const project = z
  .object({
    id,
    path_with_namespace: name,
    name: lenient(text),
    description: lenient(text),
    web_url: lenient(text),
    default_branch: lenient(text),
    visibility: lenient(text),
    archived: flag,
    created_at: lenient(time),
    issues_access_level: lenient(text),
    merge_requests_access_level: lenient(text),
  })
  .transform(({ path_with_namespace, ...rest }) => ({ ...rest, path: path_with_namespace }));

export const label = z.object({ id, name, description: lenient(text), color: lenient(text) });

export const milestone = z.object({
  id,
  iid: lenient(id),
  title: text,
  description: lenient(text),
  state: lenient(text),
  start_date: date,
  due_date: date,
  web_url: lenient(text),
});

export type Project = z.infer<typeof project>;
export type Label = z.infer<typeof label>;
export type Milestone = z.infer<typeof milestone>;
