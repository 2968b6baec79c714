import { collectionOf, DEFAULT_BRANCH, notesOf, reference } from "../model/lookup.ts";
import type { Store } from "../model/store.ts";
import type { Item, MergeRequest, Note, Project, User } from "../model/types.ts";
import { canSeeItem } from "../model/visibility.ts";
import { addSystemNote } from "./history.ts";
import { addTodo } from "./todos.ts";

const REFERENCE = /(?<![\w./\\-])([\w./-]*)([#!])(\d+)\b/g;
const ITEM_URL = /https?:\/\/[^/\s]+\/([\w./-]+?)(?:\/-)?\/(issues|work_items|merge_requests)\/(\d+)/g;
const MENTION = /(?<!\w)@([\w.-]*[\w-])/g;
const CODE = /```[\s\S]*?```|`[^`\n]*`/g;
const VERB = "[Cc]los(?:e[sd]?|ing)|[Ff]ix(?:e[sd]|ing)?|[Rr]esolv(?:e[sd]?|ing)|[Ii]mplement(?:s|ed|ing)?";
const CLOSING = new RegExp(
  String.raw`\b(?:${VERB}):? +((?:(?:issues? +)?(?:[\w./-]*#\d+|https?://\S+\d) *,? *(?:and +)?)+)`,
  "g",
);

function findProject(store: Store, from: Project, path: string): Project | undefined {
  if (path === "") return from;
  const full = path.includes("/") ? path.replace(/^\//, "") : `${from.parent.path}/${path}`;
  return store.routes.get(full.toLowerCase());
}

function referencedItems(store: Store, from: Project, text: string): Item[] {
  const found = [...text.matchAll(REFERENCE), ...text.matchAll(ITEM_URL)].flatMap(
    ([, path = "", kind, iid]) => {
      const project = findProject(store, from, path);
      const type = kind === "!" || kind === "merge_requests" ? "merge_request" : "issue";
      return (project && collectionOf(project, type).byIid.get(Number(iid))) ?? [];
    },
  );
  return [...new Set(found)];
}

function mentionedUsers(store: Store, text: string): Set<User> {
  const names = [...text.matchAll(MENTION)].map(([, name = ""]) => name.toLowerCase());
  return new Set(names.flatMap((name) => store.users.get(name) ?? []));
}

interface Writing {
  source: Item;
  author: User;
  text: string;
  /** The text before an edit: whoever it mentioned gets no second todo. */
  before?: string;
  note?: Note;
}

/** Leaves the "mentioned in" notes and the todos that a description or a comment causes. */
export function followMentions(store: Store, { source, author, text, before = "", note }: Writing): void {
  if (!/[#!@]\w|:\/\//.test(text)) return;
  const prose = text.replace(CODE, " ");
  const kind = source.type === "issue" ? source.issueType : "merge request";
  for (const target of referencedItems(store, source.project, prose)) {
    const known = notesOf(target).some((old) => old.action === "cross_reference" && old.about === source);
    if (known || target === source || !canSeeItem(author, target)) continue;
    const body = `mentioned in ${kind} ${reference(source, target.project)}`;
    addSystemNote(store, target, { author, body, action: "cross_reference", about: source });
  }
  const told = mentionedUsers(store, before);
  const addressed = mentionedUsers(store, /^(@[\w.-]+[ ,]*)+/.exec(prose)?.[0] ?? "");
  for (const user of mentionedUsers(store, prose)) {
    if (told.has(user) || !canSeeItem(user, source)) continue;
    const action = addressed.has(user) ? "directly_addressed" : "mentioned";
    addTodo(store, { user, author, action, target: source, note: note ?? null });
  }
}

/** Scans raw text, code included. The result is frozen once the MR is closed or merged. */
export function refreshCloses(store: Store, mr: MergeRequest): void {
  if (mr.state !== "opened" || mr.targetBranch !== DEFAULT_BRANCH) return;
  const text = [mr.title, mr.description, ...mr.commitTitles].join("\n");
  const lists = [...text.matchAll(CLOSING)].map(([, list]) => list).join("\n");
  for (const issue of mr.closes) issue.closers = issue.closers.filter((closer) => closer !== mr);
  mr.closes = referencedItems(store, mr.project, lists).filter((item) => item.type === "issue");
  for (const issue of mr.closes) issue.closers = issue.closers.concat(mr);
}
