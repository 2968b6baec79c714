import type { z } from "zod";
import type { Unreadable } from "./facts.ts";
import { storable } from "./fields.ts";
import { type Discussion, type Note, note, thread } from "./note.ts";

/** Parses entries one at a time, and sets aside those that cannot be read. */
export function createEntryReader(source: Pick<Unreadable, "about" | "projectId" | "of">) {
  const failures: Unreadable[] = [];

  function one<T>(schema: z.ZodType<T>, raw: unknown, page = 0): T[] {
    const parsed = schema.safeParse(raw);
    if (parsed.success) return [parsed.data];
    const [issue] = parsed.error.issues;
    const id = (raw as { id?: unknown } | null)?.id;
    failures.push({
      kind: "unreadable",
      ...source,
      id: typeof id === "number" || typeof id === "string" ? storable(String(id).slice(0, 100)) : null,
      reason: storable(`${issue?.path.join(".") || "entry"}: ${issue?.message}`),
      page,
    });
    return [];
  }

  function each<T>(pages: unknown[], read: (raw: unknown, page: number) => T[]): T[] {
    return pages.flatMap((body, page) => {
      if (Array.isArray(body)) return body.flatMap((raw) => read(raw, page));
      failures.push({ kind: "unreadable", ...source, id: null, reason: "the reply is not a list", page });
      return [];
    });
  }

  function discussion(raw: unknown, page: number): Discussion[] {
    return one(thread, raw, page).flatMap(({ id, notes: rawNotes }) => {
      const notes: Note[] = rawNotes.flatMap((rawNote) => one(note, rawNote, page));
      return notes.length > 0 ? [{ id, notes, page }] : [];
    });
  }

  return {
    failures,
    one,
    all: <T>(schema: z.ZodType<T>, pages: unknown[]): T[] =>
      each(pages, (raw, page) => one(schema, raw, page)),
    discussions: (pages: unknown[]): Discussion[] => each(pages, discussion),
  };
}
