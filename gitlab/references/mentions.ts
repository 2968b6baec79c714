import { AUTOLINK } from "./grammar.ts";
import { isPathSegment } from "./item-ref.ts";
import { renderedPieces } from "./rendered.ts";

/** An at sign, or an entity for one. */
const CANDIDATE = /@|&(?:commat|#0*64|#x0*40);/i;
/** A namespace cannot end in a full stop, so one that ends a sentence is left out. */
const NAMESPACE = String.raw`[\w.][\w.-]*(?<!\.)`;
const MENTION = new RegExp(String.raw`(?<!\w)@(${NAMESPACE}(?:/${NAMESPACE}){0,20})`, "g");

/** The user and group paths mentioned in plain text, as written. */
export function mentionsInText(text: string): string[] {
  return [...text.replace(AUTOLINK, " ").matchAll(MENTION)]
    .map(([, path = ""]) => path)
    .filter((path) => path.split("/").every(isPathSegment));
}

/** The distinct user and group paths that a Markdown text mentions, in lower case. */
export function findMentions(markdown: string): string[] {
  if (!CANDIDATE.test(markdown)) return [];
  const paths = renderedPieces(markdown).flatMap(({ kind, value }) =>
    kind === "text" ? mentionsInText(value.toLowerCase()) : [],
  );
  return [...new Set(paths)];
}
