import { referencesInText } from "./grammar.ts";
import { distinct, type ItemRef, type Place } from "./item-ref.ts";

/** Only the first letter may be a capital: GitLab ignores `FIXES #1`. */
const KEYWORD =
  /\b(?:(?:[Cc]los|[Rr]esolv)(?:e[sd]?|ing)|[Ff]ix(?:e[sd]|ing)?|[Ii]mplement(?:s|ed|ing)?):? +/g;

/** Any URL or external key (`ABC-1`) keeps a list going, though it may close nothing here. */
const TARGETS = [
  /https?:\/\/[^\s<>,]+/,
  /\[(?:issue|work_item):[\w./-]+\]/,
  /(?:[\w./-]*[\w.])?#\d+\b/,
  /[A-Z][A-Z0-9_]+-\d+\b/,
];
const TARGET = TARGETS.map((form) => form.source).join("|");
const LIST_ITEM = new RegExp(String.raw`(?:issues? +)?(${TARGET})(?:\+s?)? *(?:, *)?(?:and +)?`, "y");

/**
 * The distinct issues that GitLab's default closing pattern finds. GitLab scans the raw text, so a
 * phrase inside code closes too.
 */
export function findClosingReferences(rawText: string, place: Place): ItemRef[] {
  const targets: string[] = [];
  let listEnd = 0;
  for (const keyword of rawText.matchAll(KEYWORD)) {
    if (keyword.index < listEnd) continue;
    LIST_ITEM.lastIndex = keyword.index + keyword[0].length;
    for (let item = LIST_ITEM.exec(rawText); item; item = LIST_ITEM.exec(rawText)) {
      targets.push(item[1] ?? "");
      listEnd = LIST_ITEM.lastIndex;
    }
  }
  return distinct(referencesInText(targets.join(" "), place).filter((ref) => ref.type === "issue"));
}
