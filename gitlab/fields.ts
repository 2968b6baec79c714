/** The field types that GitLab's payloads share. Each gives a value that PostgreSQL can store. */
import { z } from "zod";

export type ItemType = "issue" | "merge_request";

export const ITEM_TYPES: readonly ItemType[] = ["issue", "merge_request"];

/** PostgreSQL refuses NUL and lone surrogates. The log keeps the original. */
export const storable = (raw: string): string => raw.replaceAll("\0", "\ufffd").toWellFormed();

export const id = z.int().positive();
export const text = z.string().transform(storable);

/** Text that gets indexed. A b-tree entry must stay under 2,700 bytes. */
export const name = z.string().transform((raw) => storable(raw.slice(0, 600)));

/** Times that are valid in any month, and need no arithmetic. Nearly all are. */
const PLAIN_TIME = /^2\d{3}-(0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])T([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d{3})?Z$/;

/** UTC with milliseconds. Self-managed servers send a zone offset. */
export const time = z.string().transform((raw, context) => {
  if (PLAIN_TIME.test(raw)) return raw.length === 24 ? raw : `${raw.slice(0, 19)}.000Z`;
  const ms = /^\d{4}-\d\d-\d\d[T ]/.test(raw) ? Date.parse(raw) : Number.NaN;
  const iso = Number.isNaN(ms) ? "" : new Date(ms).toISOString();
  if (/^(?!0000)\d{4}-/.test(iso)) return iso;
  context.issues.push({ code: "custom", message: "expected a time", input: raw });
  return z.NEVER;
});

/** May be null or absent, but not of another type. */
export const nullable = <T extends z.ZodType>(schema: T) => schema.nullable().default(null);

/** A detail that is not worth losing its payload for. */
export const lenient = <T extends z.ZodType>(schema: T) => nullable(schema).catch(null);

export const flag = lenient(z.boolean()).transform((value) => value ?? false);

export const list = <T extends z.ZodType>(schema: T) =>
  nullable(z.array(schema)).transform((all) => all ?? []);

export const date = lenient(z.iso.date());

export const user = z.object({ id, username: name, name: lenient(text), bot: lenient(z.boolean()) });
export type User = z.infer<typeof user>;

/** An item as another payload names it. At least one of the project's id and path is known. */
export interface ItemAddress {
  type: ItemType;
  iid: number;
  projectId: number | null;
  projectPath: string | null;
}

/** An item of the mirror. Issues and merge requests number their ids separately. */
export interface ItemKey {
  type: ItemType;
  id: number;
  iid: number;
  projectId: number;
}

export const sigilOf = (type: ItemType): string => (type === "issue" ? "#" : "!");

export const collectionOf = (type: ItemType) => (type === "issue" ? "issues" : "merge_requests");
