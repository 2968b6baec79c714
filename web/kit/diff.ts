import { type ChangeObject, diffWordsWithSpace } from "diff";
import { type Content, type Html, html } from "./html.ts";

/** The time that a diff takes grows with the square of this. Past it, the text was rewritten, not edited. */
const MOST_EDITS = 400;
/** How much unchanged text stands on each side of a change. */
const CONTEXT = 160;

function unchanged(text: string, isFirst: boolean, isLast: boolean): Content {
  if (text.length <= 3 * CONTEXT) return text;
  const start = isFirst ? "" : text.slice(0, CONTEXT).toWellFormed();
  const end = isLast ? "" : text.slice(-CONTEXT).toWellFormed();
  return html`${start}<span class="muted"> […] </span>${end}`;
}

type Part = Pick<ChangeObject<string>, "value"> & { added?: boolean; removed?: boolean };

/** Word by word, replacing a phrase would alternate at each space. This makes it one removal and one addition. */
function asPhrases(parts: Part[]): Part[] {
  const phrases: Part[] = [];
  let [removed, added] = ["", ""];
  for (const [at, part] of [...parts, { value: "" }].entries()) {
    const isGap =
      part.value === " " && !part.added && !part.removed && removed + added !== "" && at < parts.length - 1;
    if (part.removed || isGap) removed += part.value;
    if (part.added || isGap) added += part.value;
    if (part.removed || part.added || isGap) continue;
    phrases.push({ value: removed, removed: true }, { value: added, added: true }, part);
    [removed, added] = ["", ""];
  }
  return phrases.filter(({ value }) => value !== "");
}

export function textDiff(before: string, after: string): Html {
  const whole = [
    { value: before, removed: true },
    { value: after, added: true },
  ];
  const words = before && after && diffWordsWithSpace(before, after, { maxEditLength: MOST_EDITS });
  const parts = asPhrases(words || whole).map(({ value, added, removed }, at, { length }) => {
    if (added) return html`<ins>${value}</ins>`;
    return removed ? html`<del>${value}</del>` : unchanged(value, at === 0, at === length - 1);
  });
  return html`<div class="diff">${parts}</div>`;
}
