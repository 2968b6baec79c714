import { diffWordsWithSpace } from "diff";

export interface Phrase {
  text: string;
  change: "removed" | "added" | "same";
}

/** The time that a diff takes grows with the square of this. Past it, the text was rewritten, not edited. */
const MOST_EDITS = 400;

/** The difference between two texts, with each replaced run of words as one removal and one addition. */
export function phrasesOf(before: string, after: string): Phrase[] {
  const words = before && after && diffWordsWithSpace(before, after, { maxEditLength: MOST_EDITS });
  const phrases: Phrase[] = [];
  let [removed, added] = words ? ["", ""] : [before, after];
  function flush(): void {
    phrases.push({ text: removed, change: "removed" }, { text: added, change: "added" });
    [removed, added] = ["", ""];
  }
  const parts = words || [];
  for (const [at, part] of parts.entries()) {
    const isSame = !part.removed && !part.added;
    // A space between two replaced words belongs to the change, or every word would be marked alone.
    const isGap = isSame && part.value === " " && removed !== "" && added !== "" && at < parts.length - 1;
    if (part.removed || isGap) removed += part.value;
    if (part.added || isGap) added += part.value;
    if (!isSame || isGap) continue;
    flush();
    phrases.push({ text: part.value, change: "same" });
  }
  flush();
  return phrases.filter(({ text }) => text !== "");
}
