import { z } from "zod";
import { flag, id, lenient, name, nullable, text, time, user } from "./fields.ts";

const lineOf = z
  .object({ new_line: lenient(z.int()), old_line: lenient(z.int()) })
  .transform((line) => line.new_line ?? line.old_line);

const position = z.object({
  old_path: lenient(name),
  new_path: lenient(name),
  old_line: lenient(z.int()),
  new_line: lenient(z.int()),
  head_sha: lenient(text),
  /** Only REST carries it. */
  line_range: lenient(z.object({ start: lineOf, end: lineOf })),
});

/** A note in REST's shape. GraphQL's are renamed to it first. */
export const note = z
  .object({
    id,
    type: lenient(text),
    body: nullable(text),
    author: nullable(user),
    created_at: time,
    updated_at: lenient(time),
    system: flag,
    internal: nullable(z.boolean()),
    confidential: nullable(z.boolean()),
    resolvable: flag,
    resolved: flag,
    resolved_by: lenient(user),
    resolved_at: lenient(time),
    position: lenient(position),
  })
  .transform((raw) => {
    const resolved = raw.resolvable && raw.resolved;
    return {
      id: raw.id,
      type: raw.type,
      body: raw.body ?? "",
      author: raw.author,
      created_at: raw.created_at,
      updated_at: raw.updated_at ?? raw.created_at,
      system: raw.system,
      internal: raw.internal ?? raw.confidential ?? false,
      resolvable: raw.resolvable,
      resolved,
      resolved_by: resolved ? raw.resolved_by : null,
      resolved_at: resolved ? raw.resolved_at : null,
      position: raw.position,
    };
  });

/** Its notes are read one by one, so that a bad one does not take the thread with it. */
export const thread = z.object({ id: name, notes: z.array(z.unknown()) });

export type Note = z.infer<typeof note>;

export interface Discussion {
  id: string;
  notes: Note[];
  /** The page of the listing that held it, from 0. */
  page: number;
}
