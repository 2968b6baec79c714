import { isAboutProject } from "../../gitlab/bulk-reply.ts";
import { type ChildFact, type Fact, isChildFact } from "../../gitlab/facts.ts";
import { readReply } from "../../gitlab/read-reply.ts";
import type { Reply } from "../../log/entries.ts";
import type { FetchEvent, KnownEvent } from "../../log/events.ts";
import { digestOf } from "./digests.ts";
import { foldCatalogs, markCatalogRead } from "./fold-catalogs.ts";
import { chooseWitnesses, foldItem, foldParts, foldWalk, markRead, type Report } from "./fold-items.ts";
import { bitsOf } from "./item-record.ts";
import { accountKey, isItemRequest, itemOf, piecesOf } from "./known-replies.ts";
import { emptyList, type Ledger } from "./ledger.ts";

/** GitLab's time when it began on a request, or a little before. Our clock serves only if it sent none. */
export function askedAt({ data, recorded_at }: Pick<FetchEvent, "data" | "recorded_at">): number {
  return (Date.parse(data.headers.date ?? "") || Date.parse(recorded_at)) - data.duration_ms;
}

function foldItemsReply(
  ledger: Ledger,
  event: FetchEvent,
  { subject, bodies }: Reply,
  facts: Fact[],
  report: Report,
) {
  const project = ledger.projects[subject.project_id ?? 0];
  const list = subject.item_type && project?.lists[subject.item_type];
  if (!list) return;
  const onChange: Report = (difference) => {
    for (const catalog of [project?.labels, project?.milestones]) if (catalog) catalog.due = true;
    report(difference);
  };
  const digests = new Map(piecesOf(subject, bodies ?? []).map(({ iid, digest }) => [iid, digest]));
  for (const fact of facts) {
    if (fact.kind !== "item") continue;
    foldItem(list, fact, onChange);
    const item = list.items.get(fact.of.iid);
    if (item) item.textDigest = digests.get(item.iid) ?? 0;
  }
  for (const iid of subject.iids ?? [subject.iid ?? 0]) {
    const item = list.items.get(iid);
    if (item) item.seenAt = event.position;
    if (item?.missing) delete item.missing;
  }
  if (event.data.walk) foldWalk(list, event.data.walk, event.position);
}

function foldPartsReply(
  ledger: Ledger,
  at: number,
  { subject, bodies }: Reply,
  facts: Fact[],
  report: Report,
) {
  if (
    subject.kind === "bulk_threads" &&
    subject.item_type &&
    (!bodies || isAboutProject(subject, bodies[0]))
  ) {
    ledger.servesBulk[subject.item_type] = true;
    // Where such a reply gives no status, GitLab has none to give.
    for (const item of (subject.iids ?? []).map((iid) => itemOf(ledger, subject, iid))) {
      if (item) markRead(item, bitsOf("status"), at);
    }
  }
  if (!bodies) {
    for (const iid of subject.iids ?? [subject.iid]) {
      const item = itemOf(ledger, subject, iid);
      if (item) markRead(item, item.replies[subject.kind]?.[1] ?? 0, at);
    }
    return;
  }
  const byIid = new Map<number | undefined, ChildFact[]>();
  for (const fact of facts.filter(isChildFact))
    byIid.set(fact.of.iid, [...(byIid.get(fact.of.iid) ?? []), fact]);
  for (const { iid, digest } of piecesOf(subject, bodies)) {
    const item = itemOf(ledger, subject, iid);
    const own = byIid.get(iid) ?? [];
    if (!item || own.some((fact) => fact.of.id !== item.id)) continue;
    const settled = foldParts(item, own, report);
    markRead(item, settled, at);
    chooseWitnesses(ledger, item, own);
    // An empty list is shorter than its digest, so it is always stored.
    const isWorthKnowing =
      own.every((fact) => fact.complete) && !(subject.iid && own[0]?.entries.length === 0);
    if (isWorthKnowing) item.replies[subject.kind] = [digest, settled];
  }
}

/** Folds in a successful reply. `pages` are its events. */
export function foldReply(ledger: Ledger, pages: FetchEvent[], reply: Reply, report: Report): void {
  const [first, last] = [pages[0], pages.at(-1)];
  if (!first || !last) return;
  const { subject, bodies, whole } = reply;
  const facts = bodies ? readReply(subject, bodies, whole) : [];
  for (const fact of facts) foldCatalogs(ledger, fact, report);
  if (isItemRequest(subject)) foldItemsReply(ledger, last, reply, facts, report);
  else if (subject.item_type) foldPartsReply(ledger, askedAt(first), reply, facts, report);
  else if (whole && facts.every((fact) => fact.kind !== "unreadable")) {
    if (bodies) ledger.replies[accountKey(subject)] = digestOf(bodies);
    markCatalogRead(ledger, subject, askedAt(first));
  } else delete ledger.replies[accountKey(subject)];
}

/** Another user, or another host, shows other items and other notes, however old they are. */
function forgetReads(ledger: Ledger): void {
  for (const list of Object.values(ledger.projects).flatMap(({ lists }) => Object.values(lists))) {
    Object.assign(list, { cursor: null, walks: {} });
    for (const item of list.items.live()) item.readAt.fill(0);
  }
}

/** The read models drop its rows, so no reply about it may be noted by its digest alone any more. */
function forgetProject(ledger: Ledger, id: number): void {
  const project = ledger.projects[id];
  if (!project) return;
  const { path, digest, disabled } = project;
  const lists = { issue: emptyList(), merge_request: emptyList() };
  ledger.projects[id] = { id, path, digest, disabled, lists, mirrored: false, removed: true };
  for (const kind of ["labels", "milestones"]) delete ledger.replies[accountKey({ kind, project_id: id })];
}

/** Folds in any event that is not a successful reply. */
export function foldEvent(ledger: Ledger, event: KnownEvent, report: Report): void {
  switch (event.type) {
    case "run_started":
      ledger.lastRun = event.run ?? ledger.lastRun;
      ledger.isRunOpen = true;
      break;
    case "run_finished":
      ledger.isRunOpen = false;
      break;
    case "run_identified":
      if (event.data.viewer?.id !== ledger.viewer?.id || event.data.gitlab_url !== ledger.gitlabUrl)
        forgetReads(ledger);
      ledger.gitlabUrl = event.data.gitlab_url;
      ledger.viewer = event.data.viewer;
      break;
    case "scope_changed":
      ledger.groups = event.data.groups;
      ledger.wanted = event.data.wanted;
      for (const id of event.data.added) {
        const project = ledger.projects[id];
        if (project) project.mirrored = true;
        delete project?.removed;
        report({ projectId: id, kind: "project", change: "missing" });
      }
      break;
    case "fetch": {
      const { subject, status } = event.data;
      const item = itemOf(ledger, subject, subject.iid);
      if (item && subject.kind !== "item") item.failed = true;
      if (item && subject.kind === "item" && status === 404) item.missing = true;
      const hasNoGraphql = subject.kind === "bulk_threads" && [403, 404, 405].includes(status ?? 0);
      if (hasNoGraphql) ledger.servesBulk = {};
      break;
    }
    case "items_gone": {
      const { project_id: projectId, item_type: type, items } = event.data;
      const list = ledger.projects[projectId]?.lists[type];
      for (const { id, iid } of items) {
        const item = list?.items.get(iid);
        if (item?.id === id) item.gone = true;
        if (list) list.displaced = list.displaced.filter((each) => each.id !== id);
        report({ projectId, item: { type, iid }, kind: "item", change: "gone" });
      }
      break;
    }
    case "project_removed":
      forgetProject(ledger, event.data.project_id);
      break;
    case "redacted": {
      const { target, fingerprints } = event.data;
      ledger.redactions.push({ position: event.position, target, fingerprints });
      break;
    }
    case "coverage":
      for (const coverage of event.data.projects) {
        const project = ledger.projects[coverage.project_id];
        if (project) project.coverage = coverage;
      }
      break;
  }
}
