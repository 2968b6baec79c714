/** Reads items' threads and history: in bulk where it can, and the rest over REST. */
import { ITEM_TYPES, sigilOf } from "../../gitlab/fields.ts";
import { historyParts, type RestPart, readAt } from "../due.ts";
import type { Failure } from "../http/client.ts";
import { slotOf } from "../ledger/ledger.ts";
import type { Obstacle } from "../obstacles.ts";
import type { Run } from "../run.ts";
import { createBulkReader } from "./bulk.ts";
import { fetchListing, fetchObject, type ListingOptions, pathOf } from "./request.ts";
import { type Demand, isWanted, markTried, type Work } from "./work.ts";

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

export function createPartsReader(run: Run) {
  const bulk = createBulkReader(run);
  const failuresInARow = new Map<string, number>();
  /** A 404 is an obstacle only if the item turns out to exist. */
  const notFound: (Work & { obstacle: Obstacle })[] = [];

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

  async function readPart(work: Work, part: RestPart): Promise<void> {
    const { collection, item } = work;
    const { project, type } = collection;
    const circuit = `${project.id} ${part}`;
    if ((failuresInARow.get(circuit) ?? 0) >= GIVE_UP_AFTER) return;
    const [endpoint, paging] = ENDPOINTS[part];
    const isThreads = endpoint === "discussions";
    markTried(
      run,
      item,
      isThreads ? (1 << slotOf("discussions")) | (1 << slotOf("line_ranges")) : 1 << slotOf(part),
    );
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
      const cause = "an entry cannot be read; see labbook dead-letters";
      return run.obstacles.add({
        project,
        kind: part,
        code: "UNREADABLE",
        cause,
        item: sigilOf(type) + item.iid,
      });
    }
    const obstacle = obstacleOf(work, part, outcome);
    if (outcome.status === 404) notFound.push({ ...work, obstacle });
    else run.obstacles.add(obstacle);
    // A few items deleted meanwhile must not stop a kind; a server without the endpoint should.
    const weight = { 401: GIVE_UP_AFTER, 404: 1 / 8 }[outcome.status ?? 0] ?? 1;
    const failures = (failuresInARow.get(circuit) ?? 0) + weight;
    failuresInARow.set(circuit, failures);
    if (failures >= GIVE_UP_AFTER) run.obstacles.add(obstacle);
  }

  /** Reads `partsOf` each item, in the order given. */
  async function read(work: Work[], demand: Demand, partsOf: (work: Work) => RestPart[]): Promise<void> {
    const wanted = (each: Work) => partsOf(each).filter((part) => isWanted(run, demand, each.item, part));
    const due = work.filter((each) => wanted(each).length > 0);
    if (due.length === 0) return;
    const ofType = (type: string) => due.filter(({ collection }) => collection.type === type);
    const threaded = (type: string) => ofType(type).filter((each) => wanted(each).includes("discussions"));
    const active = ofType("issue").filter(
      (each) =>
        isWanted(run, demand, each.item, "activity") && wanted(each).some((part) => part !== "discussions"),
    );
    run.advance(0, active.length + threaded("issue").length + threaded("merge_request").length);
    const results = await Promise.allSettled(
      ITEM_TYPES.map((type) => bulk.threads[type](threaded(type), demand, run.advance)),
    );
    for (const result of results) if (result.status === "rejected") throw result.reason;
    await bulk.activity(active, demand, run.advance);

    function* requests() {
      for (const each of due) {
        for (const part of partsOf(each)) {
          if (!demand.mayGoOn()) return;
          if (isWanted(run, demand, each.item, part)) yield { each, part };
        }
      }
    }
    run.recount(due.reduce((sum, each) => sum + wanted(each).length, 0));
    await run.each(requests(), ({ each, part }) => readPart(each, part).then(() => run.advance(1)));
  }

  const history = {
    issue: historyParts("issue", run.settings),
    merge_request: historyParts("merge_request", run.settings),
  };
  const historyOf = ({ collection }: Work) => history[collection.type];
  return {
    threads: (work: Work[], demand: Demand) => read(work, demand, () => ["discussions"]),
    history: (work: Work[], demand: Demand) => read(work, demand, historyOf),
    both: (work: Work[], demand: Demand) => read(work, demand, (each) => ["discussions", ...historyOf(each)]),
    /** Call it once the missing items have been looked for. */
    reportNotFound(): void {
      for (const { item, obstacle } of notFound.splice(0)) if (!item.gone) run.obstacles.add(obstacle);
    },
  };
}

export type PartsReader = ReturnType<typeof createPartsReader>;
