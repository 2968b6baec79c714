import { readBulkReply } from "./bulk-reply.ts";
import * as children from "./children.ts";
import { createEntryReader } from "./entry-reader.ts";
import type { Asked, Fact } from "./facts.ts";
import { type ItemKey, user } from "./fields.ts";
import { item } from "./item.ts";
import { label, milestone, project } from "./project.ts";

function keyOf({ project_id, item_type, item_id, iid }: Asked): ItemKey | null {
  return project_id && item_type && item_id && iid
    ? { type: item_type, id: item_id, iid, projectId: project_id }
    : null;
}

/**
 * What the successful reply to a request says. `pages` are its parsed bodies, and `whole` says that
 * no page is missing. It never throws: what cannot be read comes back as an `unreadable` fact.
 */
export function readReply(asked: Asked, pages: unknown[], whole: boolean): Fact[] {
  if (asked.kind.startsWith("bulk_")) return readBulkReply(asked, pages[0]);

  const { kind, project_id: projectId, item_type: type } = asked;
  const of = keyOf(asked);
  const isItem = kind === "items" || kind === "item";
  const read = createEntryReader({
    about: isItem && type ? type : kind,
    projectId: projectId ?? null,
    of: isItem ? null : of,
  });
  const listing = <T>(entries: T[]) => ({ entries, complete: whole && read.failures.length === 0 });

  function ofAccount(): Fact[] {
    switch (kind) {
      case "user":
        return read.one(user, pages[0]).map((viewer) => ({ kind: "viewer", user: viewer }));
      case "project":
      case "group_projects":
        return read
          .all(project, kind === "project" ? [pages] : pages)
          .map((found) => ({ kind: "project", project: found }));
      case "todos":
        return [{ kind, ...listing(read.all(children.todo, pages)) }];
      default:
        return [];
    }
  }

  function ofProject(projectId: number): Fact[] {
    if (kind === "labels") return [{ kind, projectId, ...listing(read.all(label, pages)) }];
    if (kind === "milestones") return [{ kind, projectId, ...listing(read.all(milestone, pages)) }];
    if (!isItem || !type) return ofAccount();
    return read
      .all(item[type], kind === "item" ? [pages] : pages)
      .map((found) => ({ kind: "item", of: { type, id: found.id, iid: found.iid, projectId }, item: found }));
  }

  function ofItem(of: ItemKey): Fact[] {
    switch (kind) {
      case "discussions":
        return [{ kind, of, via: "rest", ...listing(read.discussions(pages)) }];
      case "state_events":
      case "label_events":
      case "milestone_events":
        return [{ kind, of, ...listing(read.all(children.resourceEvent, pages)) }];
      case "links":
        return [{ kind, of, ...listing(read.all(children.link, pages)) }];
      case "closes":
        return [
          { kind, of, ...listing(read.all(children.closedIssue, pages).filter((each) => each !== null)) },
        ];
      case "files":
        return [{ kind, of, ...listing(read.all(children.changedFile, pages)) }];
      case "approvals": {
        // `approved` can be true with no approver, so only `approved_by` counts.
        const approvers = pages.map((body) => (body as { approved_by?: unknown } | null)?.approved_by ?? []);
        return [{ kind, of, ...listing(read.all(children.approval, approvers)) }];
      }
      default:
        return ofProject(of.projectId);
    }
  }

  const facts = of ? ofItem(of) : projectId ? ofProject(projectId) : ofAccount();
  return [...facts, ...read.failures];
}
