import { diffWordsWithSpace } from "diff";
import type { Screen } from "../../output/screen.ts";
import { wrap } from "./text.ts";

/** How much unchanged text stays on each side of a change. */
const CONTEXT = 60;
/** Beyond this many edits the texts are shown whole, since a diff takes their number squared. */
const MAX_EDITS = 400;

function shortened(text: string, isFirst: boolean, isLast: boolean): string {
  if (text.length <= 3 * CONTEXT) return text;
  const start = isFirst ? "" : text.slice(0, CONTEXT).replace(/(?<=\s)\S*$/, "");
  const end = isLast ? "" : text.slice(-CONTEXT).replace(/^\S*(?=\s)/, "");
  return `${start}…${end}`.toWellFormed();
}

/** Marked as `git diff --word-diff` does it, so that it can be read without colour. */
export function wordDiff(before: string, after: string, { style, width }: Screen): string {
  const parts = diffWordsWithSpace(before, after, { maxEditLength: MAX_EDITS }) ?? [
    { value: before, removed: true, added: false },
    { value: after, removed: false, added: true },
  ];
  const pieces: string[] = [];
  let [removed, added] = ["", ""];
  const painted = (text: string, tone: "red" | "green") => text.replace(/.+/g, style[tone]);
  function flush(): void {
    pieces.push(removed && painted(`[-${removed}-]`, "red"), added && painted(`{+${added}+}`, "green"));
    [removed, added] = ["", ""];
  }
  for (const [at, part] of parts.entries()) {
    const isLast = at === parts.length - 1;
    // A space between two replaced words belongs to the change, or every word would be marked alone.
    const isGap = part.value === " " && removed !== "" && added !== "" && !isLast;
    if (part.removed || isGap) removed += part.value;
    if (part.added || isGap) added += part.value;
    if (part.removed || part.added || isGap) continue;
    flush();
    pieces.push(shortened(part.value, at === 0, isLast));
  }
  flush();
  return wrap(pieces.join(""), width);
}
