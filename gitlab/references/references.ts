import { referencesInLink, referencesInText } from "./grammar.ts";
import { distinct, type ItemRef, type Place } from "./item-ref.ts";
import { renderedPieces } from "./rendered.ts";

/** Most texts hold no reference and need no parsing. An entity could spell any part of one. */
const CANDIDATE = /[#!]\d|GL\\?-\d|(?:issues?|_items?|_requests)\\?[:/]|&#?\w+;/;

/** The distinct issues and merge requests that a Markdown text refers to, in order of appearance. */
export function findReferences(markdown: string, place: Place): ItemRef[] {
  if (!CANDIDATE.test(markdown)) return [];
  return distinct(
    renderedPieces(markdown).flatMap(({ kind, value }) =>
      kind === "link" ? referencesInLink(value, place) : referencesInText(value, place),
    ),
  );
}
