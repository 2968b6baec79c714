/** GitLab stores a system note's text, so every spelling that it ever used is still served. */
import { referencesInLink, referencesInText } from "./grammar.ts";
import { distinct, type ItemRef, type Place } from "./item-ref.ts";
import { mentionsInText } from "./mentions.ts";
import { decodeEntities } from "./rendered.ts";

type OneRefAction =
  "mentioned_in" | "unrelated" | "duplicate_of" | "duplicated_by" | "moved_to" | "moved_from";
type RefListAction = "related" | "blocks" | "blocked_by";
type ListAction = "labels" | "assignees" | "reviewers";
type State = "closed" | "reopened" | "merged";

export type SystemNote =
  | { action: OneRefAction; ref: ItemRef }
  | { action: RefListAction; refs: ItemRef[] }
  | { action: "state"; state: State; by?: ItemRef; commit?: string }
  /** Labels are ids or names, as written after `~`. The old "removed assignee" names nobody. */
  | { action: ListAction; added: string[]; removed: string[] }
  /** Null when removed. `%3` gives "3", which is the milestone's iid. */
  | { action: "milestone"; title: string | null }
  | { action: "approved" }
  | { action: "title"; from: string; to: string }
  | { action: "other" };

/** Gets the pattern's groups, the whole match first. No answer means that the note is `other`. */
type Reader = (groups: readonly string[], place: Place) => SystemNote | undefined;

const oneRef =
  (action: OneRefAction): Reader =>
  ([, written = ""], place) => {
    const [ref] = referencesInLink(written, place);
    return ref && { action, ref };
  };

const refList =
  (action: RefListAction): Reader =>
  ([, list = ""], place) => {
    const refs = distinct(referencesInText(list, place));
    return refs.length > 0 ? { action, refs } : undefined;
  };

const state =
  (name: State): Reader =>
  ([, source = ""], place) => {
    const commit = /^(?:commit )?(?:\S+@)?([0-9a-f]{7,64})$/i.exec(source)?.[1];
    const [by] = referencesInText(source, place);
    return { action: "state", state: name, ...(commit && { commit }), ...(by && { by }) };
  };

/** Reads "added … and removed …": names after a word that matches `removal` were removed. */
function listChange(action: ListAction, removal: RegExp, namesIn: (word: string) => string[]): Reader {
  return ([body = ""]) => {
    const added: string[] = [];
    const removed: string[] = [];
    let side = added;
    for (const [word] of body.matchAll(/[^\s"]*"[^"]*"?|\S+/g)) {
      if (removal.test(word)) side = removed;
      for (const name of namesIn(word)) side.push(name);
    }
    return { action, added, removed };
  };
}

/** The name after a sigil, which is quoted when it is more than one word. */
function nameAfter(sigil: string, written: string): string {
  return written.slice(written.indexOf(sigil) + 1).replace(/^"(.*)"$/, "$1");
}

const labelIn = (word: string) => (word.includes("~") ? [nameAfter("~", word)] : []);

const title =
  (separator: RegExp, diffMarks: RegExp): Reader =>
  ([, both = ""]) => {
    const [from, to] = both
      .split(separator, 2)
      .map((marked) => decodeEntities(marked.replace(diffMarks, "")));
    return from === undefined || to === undefined ? undefined : { action: "title", from, to };
  };

/** How every spelling of a note about a new title begins. PostgreSQL reads this pattern too. */
export const TITLE_CHANGE = /^(?:<p>|<div>)?(?:changed title|title changed) from /i;

const RULES: readonly (readonly [RegExp, Reader])[] = [
  [/^mentioned in (?!epic |commit )[a-z_ ]{1,30} (\S+)$/i, oneRef("mentioned_in")],
  [/^marked this [a-z_ ]{1,30} as related to (.+)$/i, refList("related")],
  [/^marked this [a-z_ ]{1,30} as blocking (.+)$/i, refList("blocks")],
  [/^marked this [a-z_ ]{1,30} as blocked by (.+)$/i, refList("blocked_by")],
  [/^removed the relation with (\S+)$/i, oneRef("unrelated")],
  [/^marked this [a-z_ ]{1,30} as a duplicate of (\S+)$/i, oneRef("duplicate_of")],
  [/^marked (\S+) as a duplicate of this [a-z_ ]{1,30}$/i, oneRef("duplicated_by")],
  [/^moved to (\S+)$/i, oneRef("moved_to")],
  [/^moved from (\S+)$/i, oneRef("moved_from")],
  [/^(?:status changed to )?closed(?: (?:with|via|by) (.+))?$/i, state("closed")],
  [/^(?:status changed to )?reopened$/i, state("reopened")],
  [/^(?:status changed to )?merged(?: manually)?$/i, state("merged")],
  [/^(?:added|removed) (?:[\w./-]*~|\d+ deleted ).*labels?$/i, listChange("labels", /^removed$/i, labelIn)],
  [
    /^(?:(?:re|un)?assigned (?:to )?@.+|removed assignee|assignee removed)$/i,
    listChange("assignees", /^unassigned$/i, mentionsInText),
  ],
  [
    /^(?:requested review from|removed review request for) @.+$/i,
    listChange("reviewers", /^removed$/i, mentionsInText),
  ],
  [
    /^(?:changed milestone|milestone changed) to (.+)$/i,
    ([, written = ""]) => ({
      action: "milestone",
      title: /^[\w./-]*%/.test(written) ? nameAfter("%", written) : written,
    }),
  ],
  [/^(?:removed milestone(?: .+)?|milestone removed)$/i, () => ({ action: "milestone", title: null })],
  [/^approved this merge request$/i, () => ({ action: "approved" })],
  [
    /^(?:<p>|<div>)?changed title from <code class="idiff">(.*)<\/code>(?:<\/p>|<\/div>)?$/i,
    title(/<\/code> to <code class="idiff">/i, /<[^<>]*>/g),
  ],
  [/^(?:changed title|title changed) from \*\*(.*)\*\*$/i, title(/\*\* to \*\*/i, /\{[-+]|[-+]\}/g)],
];

/** What a system note records. One about an epic or a commit, or in unknown words, is `other`. */
export function readSystemNote(body: string, place: Place): SystemNote {
  const text = body.trim();
  for (const [pattern, read] of RULES) {
    const groups = pattern.exec(text);
    if (groups) return read(groups, place) ?? { action: "other" };
  }
  return { action: "other" };
}
