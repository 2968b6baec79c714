import { phrasesOf } from "../../../web/plain/phrases.ts";
import type { Screen } from "../../output/screen.ts";
import { wrap } from "./text.ts";

/** How much unchanged text stays on each side of a change. */
const CONTEXT = 60;

function shortened(text: string, isFirst: boolean, isLast: boolean): string {
  if (text.length <= 3 * CONTEXT) return text;
  const start = isFirst ? "" : text.slice(0, CONTEXT).replace(/(?<=\s)\S*$/, "");
  const end = isLast ? "" : text.slice(-CONTEXT).replace(/^\S*(?=\s)/, "");
  return `${start}…${end}`.toWellFormed();
}

/** Marked as `git diff --word-diff` does it, so that it can be read without colour. */
export function wordDiff(before: string, after: string, { style, width }: Screen): string {
  const painted = (text: string, tone: "red" | "green") => text.replace(/.+/g, style[tone]);
  const pieces = phrasesOf(before, after).map(({ text, change }, at, { length }) => {
    if (change === "same") return shortened(text, at === 0, at === length - 1);
    return change === "removed" ? painted(`[-${text}-]`, "red") : painted(`{+${text}+}`, "green");
  });
  return wrap(pieces.join(""), width);
}
