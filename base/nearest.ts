import { distance } from "fastest-levenshtein";

/** The known names that `typed` could be a slip for, nearest first. */
export function nearest(typed: string, known: Iterable<string>): string[] {
  const plain = (name: string) => name.toLowerCase().replace(/[-_]/g, "");
  const wanted = plain(typed.slice(0, 200));
  const allowed = Math.max(2, Math.floor(wanted.length / 4));
  return [...known]
    .map((name) => ({ name, edits: distance(wanted, plain(name)) }))
    .filter(({ edits }) => edits <= allowed && edits < wanted.length)
    .sort((a, b) => a.edits - b.edits)
    .slice(0, 3)
    .map(({ name }) => name);
}
