import type { z } from "zod";
import { compiled } from "../base/compiled.ts";
import type { Unreadable } from "./facts.ts";
import { storable } from "./fields.ts";
import { type Discussion, type Note, note, thread } from "./note.ts";

/** Parses entries one at a time, and sets aside those that cannot be read. */
export function createEntryReader(source: Pick<Unreadable, "about" | "projectId" | "of">) {
  const failures: Unreadable[] = [];

  function one<T>(schema: z.ZodType<T>, raw: unknown, page = 0): T[] {
    const parsed = compiled(schema).safeParse(raw);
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

  // Loops, because `flatMap` is a good part of a replay's time.
  function each<T>(pages: unknown[], read: (raw: unknown, page: number) => T[]): T[] {
    const all: T[] = [];
    for (const [page, body] of pages.entries()) {
      if (Array.isArray(body)) for (const raw of body) all.push(...read(raw, page));
      else
        failures.push({ kind: "unreadable", ...source, id: null, reason: "the reply is not a list", page });
    }
    return all;
  }

  function discussion(raw: unknown, page: number): Discussion[] {
    const [found] = one(thread, raw, page);
    const notes: Note[] = [];
    for (const rawNote of found?.notes ?? []) notes.push(...one(note, rawNote, page));
    return found && notes.length > 0 ? [{ id: found.id, notes, page }] : [];
  }

  return {
    failures,
    one,
    all: <T>(schema: z.ZodType<T>, pages: unknown[]): T[] =>
      each(pages, (raw, page) => one(schema, raw, page)),
    discussions: (pages: unknown[]): Discussion[] => each(pages, discussion),
  };
}
