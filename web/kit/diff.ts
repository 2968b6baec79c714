import { phrasesOf } from "../plain/phrases.ts";
import { type Content, type Html, html } from "./html.ts";

/** How much unchanged text stands on each side of a change. */
const CONTEXT = 160;

function unchanged(text: string, isFirst: boolean, isLast: boolean): Content {
  if (text.length <= 3 * CONTEXT) return text;
  const start = isFirst ? "" : text.slice(0, CONTEXT).toWellFormed();
  const end = isLast ? "" : text.slice(-CONTEXT).toWellFormed();
  return html`${start}<span class="muted"> […] </span>${end}`;
}

export function textDiff(before: string, after: string): Html {
  const parts = phrasesOf(before, after).map(({ text, change }, at, { length }) => {
    if (change === "same") return unchanged(text, at === 0, at === length - 1);
    return change === "added" ? html`<ins>${text}</ins>` : html`<del>${text}</del>`;
  });
  return html`<div class="diff">${parts}</div>`;
}
