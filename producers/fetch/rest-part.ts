/** Reads one part of one item over REST. */
import { sigilOf } from "../../gitlab/fields.ts";
import { readReply } from "../../gitlab/read-reply.ts";
import type { RestPart } from "../due.ts";
import type { Failure } from "../http/client.ts";
import { bitsOf, type ItemRecord, readAt } from "../ledger/item-record.ts";
import type { Obstacle } from "../obstacles.ts";
import type { Run } from "../run.ts";
import { fetchItem, isNoSuchItem } from "./items.ts";
import { fetchListing, fetchObject, type ListingOptions, pathOf } from "./request.ts";
import { markTried, type Work } from "./work.ts";

const ENDPOINTS: Record<RestPart, [path: string, paging: ListingOptions["paging"] | "object"]> = {
  discussions: ["discussions", "shifting"],
  // GraphQL has no line ranges, so threads on a diff are read again.
  line_ranges: ["discussions", "shifting"],
  state_events: ["resource_state_events", "steady"],
  label_events: ["resource_label_events", "steady"],
  milestone_events: ["resource_milestone_events", "steady"],
  links: ["links", "none"],
  closes: ["closes_issues", "shifting"],
  files: ["diffs", "steady"],
  approvals: ["approvals", "object"],
};

/** After so many failures in a row, a project's kind is left for the next sync. */
const GIVE_UP_AFTER = 8;

export function createRestReader(run: Run) {
  const failuresInARow = new Map<string, number>();
  const absences = new Map<ItemRecord, Promise<boolean>>();

  function obstacleOf({ collection, item }: Work, part: RestPart, { status, cause }: Failure): Obstacle {
    const about = { project: collection.project, kind: part };
    if (status === 401) return { ...about, cause: "GitLab shows these only to a user; set GITLAB_TOKEN" };
    const isWithheld = (status === 403 || status === 404) && (part !== "discussions" || !run.hasToken);
    return {
      ...about,
      cause,
      item: sigilOf(collection.type) + item.iid,
      code: isWithheld ? undefined : "FETCH_FAILED",
    };
  }

  /** A part's 404 may mean an item that was deleted meanwhile, which is no failure, or a server without the endpoint. */
  function hasVanished({ collection, item }: Work): Promise<boolean> {
    const absence =
      absences.get(item) ??
      fetchItem(run, collection, item.iid).then((outcome) => !outcome.ok && isNoSuchItem(outcome));
    absences.set(item, absence);
    return absence;
  }

  return async function readPart(work: Work, part: RestPart): Promise<void> {
    const { collection, item } = work;
    const { project, type } = collection;
    const circuit = `${project.id} ${type} ${part}`;
    if ((failuresInARow.get(circuit) ?? 0) >= GIVE_UP_AFTER) return;
    const [endpoint, paging] = ENDPOINTS[part];
    const isThreads = endpoint === "discussions";
    markTried(run, item, isThreads ? bitsOf("discussions", "line_ranges") : bitsOf(part));
    const kind = isThreads ? "discussions" : part;
    const subject = { kind, project_id: project.id, item_type: type, item_id: item.id, iid: item.iid };
    const path = `${pathOf(collection)}/${item.iid}/${endpoint}`;
    const outcome =
      paging === "object"
        ? await fetchObject(run, subject, path)
        : await fetchListing(run, subject, path, { paging });
    if (outcome.ok) {
      failuresInARow.delete(circuit);
      if (readAt(item, kind) > 0) return;
      // The part may also be unread because the item has changed meanwhile.
      const bodies = ("pages" in outcome ? outcome.pages : [outcome]).map(({ body }) => body.json);
      if (readReply(subject, bodies, true).every((fact) => fact.kind !== "unreadable")) return;
      const cause = "an entry cannot be read; see labbook dead-letters";
      return run.obstacles.add({
        project,
        kind: part,
        code: "UNREADABLE",
        cause,
        item: sigilOf(type) + item.iid,
      });
    }
    if (outcome.status === 404 && (await hasVanished(work))) return;
    run.obstacles.add(obstacleOf(work, part, outcome));
    failuresInARow.set(
      circuit,
      outcome.status === 401 ? GIVE_UP_AFTER : (failuresInARow.get(circuit) ?? 0) + 1,
    );
  };
}
