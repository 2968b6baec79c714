import { isoMillis } from "../model/clock.ts";
import { collectionOf } from "../model/lookup.ts";
import type { Issue, Item, MergeRequest, Note, Project, ResourceEvent } from "../model/types.ts";
import { canSeeItem, canSeeNote, restDiscussions, visibleCloses, visibleLinks } from "../model/visibility.ts";
import { json, type Reply, refuse } from "../server/exchange.ts";
import {
  renderApprovals,
  renderDiff,
  renderDiscussion,
  renderEvent,
  renderNote,
} from "./entities/children.ts";
import { renderBasicIssue, renderDiffRefs, renderIssue, renderMergeRequestDetail } from "./entities/items.ts";
import { page } from "./paging.ts";
import { choice, type RestCall } from "./parameters.ts";

type Routes<T> = Record<string, (call: RestCall, item: T, id: number) => Reply>;

const NEEDS_TOKEN = /^(notes|discussions|links|resource_\w+_events)$/;

function listNotes(call: RestCall, item: Item): Reply {
  // Ordering by `created_at` really sorts by id.
  const byUpdate = choice(call, "order_by", ["created_at", "updated_at"]) === "updated_at";
  const direction = choice(call, "sort", ["desc", "asc"]) === "asc" ? 1 : -1;
  const compare = (a: Note, b: Note) => direction * ((byUpdate && a.updatedAt - b.updatedAt) || a.id - b.id);
  const notes = restDiscussions(item).flatMap((discussion) => discussion.notes);
  return page(call, notes.sort(compare), (note) =>
    canSeeNote(call.viewer, note) ? renderNote(call, note) : undefined,
  );
}

const listEvents = (kind: ResourceEvent["kind"]) => (call: RestCall, item: Item) =>
  page(
    call,
    item.events.filter((event) => event.kind === kind),
    (event) => renderEvent(call, item, event),
  );

const listNoAwards = (call: RestCall) => page(call, [], (award) => award);

/** Each push makes a version, whose id is its number here. */
function renderVersion(mr: MergeRequest, id: number) {
  const { head_sha, base_sha, start_sha } = renderDiffRefs(mr, id);
  const shas = { head_commit_sha: head_sha, base_commit_sha: base_sha, start_commit_sha: start_sha };
  return { id, ...shas, merge_request_id: mr.id, state: "collected", real_size: String(mr.files.length) };
}

const versionsOf = (mr: MergeRequest) => Array.from({ length: mr.version }, (_, back) => mr.version - back);

const COMMON: Routes<Item> = {
  award_emoji: listNoAwards,
  "notes/:id/award_emoji": listNoAwards,
  notes: listNotes,
  discussions: (call, item) => page(call, restDiscussions(item), (thread) => renderDiscussion(call, thread)),
  resource_state_events: listEvents("state"),
  resource_label_events: listEvents("label"),
  resource_milestone_events: listEvents("milestone"),
};

const ISSUE: Routes<Issue> = {
  ...COMMON,
  "": (call, issue) => json({ ...renderIssue(call, issue), subscribed: false }),
  links: (call, issue) =>
    json(
      visibleLinks(call.viewer, issue).map(({ link, other, type }) => ({
        ...renderIssue(call, other),
        issue_link_id: link.id,
        link_type: type,
        link_created_at: isoMillis(link.createdAt),
        link_updated_at: isoMillis(link.createdAt),
      })),
    ),
};

const MERGE_REQUEST: Routes<MergeRequest> = {
  ...COMMON,
  "": (call, mr) => json(renderMergeRequestDetail(call, mr)),
  closes_issues: (call, mr) =>
    page(call, visibleCloses(call.viewer, mr), (issue) => renderBasicIssue(call, issue)),
  diffs: (call, mr) => page(call, mr.files, renderDiff),
  changes: (call, mr) =>
    json({ ...renderMergeRequestDetail(call, mr), changes: mr.files.map(renderDiff), overflow: false }),
  approvals: (call, mr) => json(renderApprovals(call, mr)),
  versions: (call, mr) => page(call, versionsOf(mr), (id) => renderVersion(mr, id)),
  "versions/:id": (_call, mr, id) =>
    versionsOf(mr).includes(id)
      ? json({ ...renderVersion(mr, id), diffs: mr.files.map(renderDiff) })
      : refuse(404, "Not found"),
};

/** Answers `…/issues/:iid[/child]` and `…/merge_requests/:iid[/child]`. */
export function answerItem(call: RestCall, project: Project, type: Item["type"], iid: string, path = "") {
  const child = path.replace(/\/\d+/, "/:id");
  const id = Number(path.split("/")[1]);
  if (!Object.hasOwn(type === "issue" ? ISSUE : MERGE_REQUEST, child)) return undefined;
  if (!call.viewer && NEEDS_TOKEN.test(child)) refuse(401, "Unauthorized");
  const item = collectionOf(project, type).byIid.get(Number(iid)) ?? refuse(404, "Not found");
  const readable = canSeeItem(call.viewer, item);
  if (item.type === "issue") return readable ? ISSUE[child]?.(call, item, id) : refuse(404, "Not found");
  return readable ? MERGE_REQUEST[child]?.(call, item, id) : refuse(403, "Forbidden");
}
