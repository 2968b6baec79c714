import { toMicros } from "../model/clock.ts";
import { labelsOf, linkFrom, milestonesOf, reference, STATUS_CATEGORIES } from "../model/lookup.ts";
import { nextId, type Store } from "../model/store.ts";
import type { Issue, Link, LinkType, Project, User } from "../model/types.ts";
import { addDiscussion, addEvent, addNote, addSystemNote } from "./history.ts";
import { close, commonColumns, insert, open, reopen } from "./lifecycle.ts";
import { labelFor } from "./planning.ts";
import { bump } from "./timestamps.ts";
import type { IssueInput, IssueMutations } from "./types.ts";

const LINK_WORDS = { relates_to: "related to", blocks: "blocking", is_blocked_by: "blocked by" };

const newIssue = (store: Store, project: Project, input: IssueInput): Issue => ({
  type: "issue",
  issueType: input.issueType ?? "issue",
  state: "opened",
  confidential: input.confidential ?? false,
  status: "To do",
  dueDate: input.dueDate ?? null,
  links: [],
  closers: [],
  movedTo: null,
  duplicateOf: null,
  imported: false,
  ...commonColumns(store, project, "issue", input),
});

function copyIssue(store: Store, issue: Issue, to: Project): Issue {
  const { title, issueType, confidential, description, dueDate, assignees, createdAt, updatedAt } = issue;
  const copy = newIssue(store, to, { title, issueType, confidential, assignees, by: issue.author });
  Object.assign(copy, { description, dueDate, createdAt, updatedAt });
  copy.labels = labelsOf(to).filter(({ name }) => issue.labels.some((label) => label.name === name));
  copy.milestone = milestonesOf(to).find((milestone) => milestone.title === issue.milestone?.title) ?? null;
  for (const { kind, notes } of issue.discussions) {
    const discussion = addDiscussion(store, copy, kind);
    for (const note of notes) addNote(store, discussion, note);
  }
  for (const event of issue.events) addEvent(store, copy, event);
  insert(copy);
  return copy;
}

const findLink = (issue: Issue, to: Issue) => issue.links.find((link) => linkFrom(issue, link).other === to);

function addLink(store: Store, source: Issue, target: Issue, type: LinkType): Link | undefined {
  if (source === target || findLink(source, target)) return undefined;
  const link = { id: nextId(store, "link"), source, target, type, createdAt: store.clock.micros() };
  for (const end of [source, target]) end.links = end.links.concat(link);
  return link;
}

export function dropLink(link: Link): void {
  for (const end of [link.source, link.target]) end.links = end.links.filter((other) => other !== link);
}

export function issueMutations(store: Store): IssueMutations {
  /** Writes a system note on `issue` whose wording holds a reference to `about`. */
  const noteAbout = (
    issue: Issue,
    about: Issue,
    author: User,
    action: string,
    word: (ref: string) => string,
  ) => addSystemNote(store, issue, { author, action, about, body: word(reference(about, issue.project)) });

  return {
    openIssue(project, input) {
      const issue = newIssue(store, project, input);
      open(store, issue, input);
      return issue;
    },
    importIssue(project, input) {
      const issue = newIssue(store, project, input);
      issue.imported = true;
      issue.createdAt = toMicros(input.createdAt);
      issue.updatedAt = toMicros(input.updatedAt ?? input.createdAt);
      issue.labels = (input.labels ?? []).map((ref) => labelFor(store, project, ref));
      issue.milestone = input.milestone ?? null;
      for (const { body, by: author = issue.author } of input.comments ?? []) {
        addNote(store, addDiscussion(store, issue), {
          author,
          body,
          imported: true,
          createdAt: issue.updatedAt,
        });
      }
      insert(issue);
      return issue;
    },
    moveIssue(issue, to, { by = store.viewer } = {}) {
      if (to === issue.project) throw new Error(`The issue is already in ${to.path}. Name another project.`);
      const copy = copyIssue(store, issue, to);
      issue.movedTo = copy;
      bump(store, issue);
      noteAbout(copy, issue, by, "moved", (ref) => `moved from ${ref}`);
      noteAbout(issue, copy, by, "moved", (ref) => `moved to ${ref}`);
      if (issue.state === "opened") close(store, issue, by);
      return copy;
    },
    setConfidential(issue, confidential, { by: author = store.viewer } = {}) {
      if (issue.confidential === confidential) return;
      issue.confidential = confidential;
      bump(store, issue);
      const body = `made the ${issue.issueType} ${confidential ? "confidential" : "visible to everyone"}`;
      addSystemNote(store, issue, { author, body, action: confidential ? "confidential" : "visible" });
    },
    markDuplicate(issue, of, { by = store.viewer } = {}) {
      if (issue === of) throw new Error("An issue cannot duplicate itself. Name another issue.");
      issue.duplicateOf = of;
      bump(store, issue);
      noteAbout(issue, of, by, "duplicate", (ref) => `marked this issue as a duplicate of ${ref}`);
      noteAbout(of, issue, by, "duplicate", (ref) => `marked ${ref} as a duplicate of this issue`);
      addLink(store, issue, of, "relates_to");
      if (issue.state === "opened") close(store, issue, by);
      issue.status = "Duplicate";
    },
    link(source, target, { type = "relates_to", by = store.viewer } = {}) {
      const link = addLink(store, source, target, type);
      if (!link) return;
      for (const end of [source, target]) {
        const seen = linkFrom(end, link);
        const words = `marked this ${end.issueType} as ${LINK_WORDS[seen.type]}`;
        noteAbout(end, seen.other, by, "relate", (ref) => `${words} ${ref}`);
      }
    },
    unlink(source, target, { by = store.viewer } = {}) {
      const link = findLink(source, target);
      if (!link) return;
      dropLink(link);
      for (const end of [source, target]) {
        noteAbout(
          end,
          linkFrom(end, link).other,
          by,
          "unrelate",
          (ref) => `removed the relation with ${ref}`,
        );
      }
    },
    setStatus(issue, status, { by: author = store.viewer } = {}) {
      if (issue.status === status) return;
      const closes = ["DONE", "CANCELED"].includes(STATUS_CATEGORIES[status]);
      if (closes && issue.state === "opened") close(store, issue, author);
      if (!closes && issue.state === "closed") reopen(store, issue, author);
      issue.status = status;
      addSystemNote(store, issue, {
        author,
        body: `set status to **${status}**`,
        action: "work_item_status",
      });
    },
  };
}
