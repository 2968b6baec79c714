/**
 * The written forms of a reference, in plain text.
 *
 * Time is linear in the text: the scanner consumes a run of path characters whole, whether or not
 * a sigil follows, so it never starts again inside one.
 */
import { checkedRef, fullPath, type ItemRef, type Place } from "./item-ref.ts";

/** What GitLab turns into a link. Nothing inside one is a short reference or a mention. */
export const AUTOLINK = /\b(?:[a-z]+:\/\/|www\.)[^\s<>]+/gi;

const BRACKETED = String.raw`\[(?:issue|work_item):(?:(?<within>[\w./-]+)/)?(?<number>\d+)\]`;
const SIGIL = String.raw`(?<path>[\w./-]*)(?:#(?<issue>\d+)(?!\w)|!(?<mr>\d+))`;
const SHORT_FORM = `${BRACKETED}|${SIGIL}`;
const SHORT_FORM_OR_RUN = new RegExp(String.raw`${SHORT_FORM}|[\w./-]+`, "g");
const WHOLE_SHORT_FORM = new RegExp(String.raw`^(?:${SHORT_FORM}|GL-\d+)(?:\+s?)?$`);
const LOCAL_KEY = /\bGL-(\d+)\b/g;
const ITEM_ROUTE =
  /^([\w./-]+?)(?:\/-)?\/(?:(?:issues(?:\/incident)?|work_items)\/(\d+)(?!\w)|merge_requests\/(\d+))/;

function fromUrl(url: string, place: Place): ItemRef[] {
  return place.baseUrls.flatMap((base) => {
    const prefix = `${base.toLowerCase()}/`;
    if (url.slice(0, prefix.length).toLowerCase() !== prefix) return [];
    const [, projectPath, issue, mr] = ITEM_ROUTE.exec(url.slice(prefix.length)) ?? [];
    if (projectPath === undefined) return [];
    const type = mr ? "merge_request" : "issue";
    return checkedRef({ projectPath, type, iid: Number(issue ?? mr) }, place) ?? [];
  });
}

/** No path starts with a hyphen or ends in a slash, so in `#1-#2` and `#1/#2` they are punctuation. */
function withoutPunctuation(run: string): string {
  return run.endsWith("/") ? "" : run.replace(/^-+/, "");
}

function fromShortForms(text: string, place: Place): ItemRef[] {
  const refs: ItemRef[] = [];
  const add = (written: string, type: ItemRef["type"], digits: string | undefined) => {
    const ref = checkedRef({ projectPath: fullPath(written, place), type, iid: Number(digits) }, place);
    if (ref) refs.push(ref);
  };
  for (const match of text.matchAll(SHORT_FORM_OR_RUN)) {
    const { within = "", number, path = "", issue, mr } = match.groups ?? {};
    if (number) add(within, "issue", number);
    else if (issue || mr) add(withoutPunctuation(path), mr ? "merge_request" : "issue", issue ?? mr);
    else if (match[0].includes("GL-"))
      for (const key of match[0].matchAll(LOCAL_KEY)) add("", "issue", key[1]);
  }
  return refs;
}

/** Every reference in plain text, in order and with repeats. */
export function referencesInText(text: string, place: Place): ItemRef[] {
  const urls = text.match(AUTOLINK) ?? [];
  return text
    .split(AUTOLINK)
    .flatMap((between, index) => fromShortForms(between, place).concat(fromUrl(urls[index] ?? "", place)));
}

/** A link counts when its whole destination is a reference or an item's URL. */
export function referencesInLink(destination: string, place: Place): ItemRef[] {
  return WHOLE_SHORT_FORM.test(destination)
    ? fromShortForms(destination, place)
    : fromUrl(destination, place);
}
