/** What `timeline` and `related` start from: words, or an item. */
import { z } from "zod";
import { LabbookError } from "../../base/errors.ts";
import { parseRef } from "./ref.ts";

export const subjectInputs = {
  q: z
    .string()
    .optional()
    .describe("Any text, or an item: group/proj#42, group/proj!7, its URL, issue:42 or mr:7"),
  ref: z.string().optional().describe("An item, in place of the text. It is never searched for"),
};

export function subjectOf({ q, ref }: z.output<z.ZodObject<typeof subjectInputs>>) {
  const text = q ?? ref;
  if (text === undefined || (q !== undefined && ref !== undefined)) {
    throw new LabbookError("USAGE", text ? "Give q or ref, not both." : "A text or an item is needed.", {
      suggestion: "Give words to look for (q), or an item such as group/proj#42 (ref).",
    });
  }
  // A bare number, such as 404, may as well be an error code.
  return { text, isItem: ref !== undefined || parseRef(text)?.type !== undefined };
}
