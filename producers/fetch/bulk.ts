/**
 * Reads many items' parts with one GraphQL query. It never fails a sync: whatever it cannot settle,
 * for any reason, stays wanted and is read over REST.
 */
import { ACTIVITY_QUERIES, THREAD_QUERIES } from "../../gitlab/bulk-queries.ts";
import { bulkNodes } from "../../gitlab/bulk-reply.ts";
import type { ItemType } from "../../gitlab/fields.ts";
import type { Failure } from "../http/client.ts";
import { bitsOf, type ItemRecord } from "../ledger/item-record.ts";
import type { Collection, Run } from "../run.ts";
import { createBatchSize } from "./batch-size.ts";
import { type Demand, markTried, type Work } from "./work.ts";

type BulkKind = "bulk_threads" | "bulk_activity";

/**
 * So many strikes with no success between mean that the query itself is at fault. A strike is a single
 * item that fails, or a first query that gets no answer, since each of those takes the whole timeout.
 */
const GIVE_UP_AFTER = 3;

function remedyFor({ status, cause, json }: Failure): "smaller batch" | "simpler query" | "rest" {
  if (status !== null) return status >= 500 || [408, 413, 422].includes(status) ? "smaller batch" : "rest";
  const isRefusedOutright = cause.startsWith("GraphQL error") && !(json as { data?: unknown }).data;
  const isAboutLoad = /complexity|time.?out|timed out|too large|internal server/i.test(cause);
  return isRefusedOutright && !isAboutLoad ? "simpler query" : "smaller batch";
}

/** Hands out batches of one project's items, in the order in which the work was given. */
function createQueues(work: Work[]) {
  const queues = new Map<Collection, { item: ItemRecord; rank: number }[]>();
  for (const [rank, { collection, item }] of [...work.entries()].reverse()) {
    if (!queues.has(collection)) queues.set(collection, []);
    queues.get(collection)?.push({ item, rank });
  }
  const rankOf = ([, queue]: [Collection, { rank: number }[]]) => queue.at(-1)?.rank ?? work.length;
  return function take(size: number) {
    const [collection, queue] = [...queues].sort((a, b) => rankOf(a) - rankOf(b))[0] ?? [];
    const batch = queue?.splice(-size) ?? [];
    if (!collection || batch.length === 0) return undefined;
    return { collection, items: batch.map(({ item }) => item), putBack: () => queue?.push(...batch) };
  };
}

export function createBulkReader(run: Run) {
  let isServed = run.settings.graphql;

  function createQuery(kind: BulkKind, forms: string[]) {
    const size = createBatchSize();
    const state = { form: 0, isProven: false, failures: 0, strikes: 0 };
    const isUsable = () => isServed && state.form < forms.length && state.strikes < GIVE_UP_AFTER;

    /** Returns whether the items should be asked for again. */
    async function send({ project, type }: Collection, items: ItemRecord[]): Promise<boolean> {
      const form = state.form;
      const iids = items.map(({ iid }) => iid).sort((a, b) => a - b);
      const subject = { kind, project_id: project.id, item_type: type, iids };
      const variables = { path: project.path, iids: iids.map(String), first: iids.length };
      const graphql = { query: forms[form] ?? "", variables };
      const outcome = await run.client.send(
        subject,
        { method: "POST", path: "/api/graphql", graphql },
        "graphql",
      );
      if (outcome.ok) {
        await run.recorder.reply([outcome]);
        Object.assign(state, { isProven: true, failures: 0, strikes: 0 });
        size.succeeded(items.length);
        for (const item of items)
          markTried(run, item, bitsOf(kind === "bulk_threads" ? "status" : "activity"));
        for (const { of } of bulkNodes(subject, outcome.body.json)) {
          const item = project.lists[type].items.get(of.iid);
          if (item?.id === of.id) markTried(run, item, item.replies[kind]?.[1] ?? 0);
        }
        return false;
      }
      const remedy = remedyFor(outcome);
      if (remedy === "rest") isServed = false;
      if (remedy === "simpler query") state.form = Math.max(state.form, form + 1);
      if (remedy !== "smaller batch") return true;
      // A short outage should not use up every remedy and leave the rest of the run to REST.
      if (state.isProven && outcome.json === undefined)
        await run.sleep(Math.min(250 * ++state.failures, 2000));
      if (items.length > 1 && !state.isProven && outcome.timedOut) state.strikes++;
      if (items.length > 1) size.failed(items.length);
      else if (++state.strikes === 1 && state.isProven) size.reset();
      return items.length > 1;
    }

    return async function read(work: Work[], demand: Demand, onRead: (count: number) => void): Promise<void> {
      const take = createQueues(work);
      function next() {
        const batch = isUsable() && demand.mayGoOn() ? take(size.current()) : undefined;
        if (!batch) return undefined;
        return async () =>
          (await send(batch.collection, batch.items)) ? batch.putBack() : onRead(batch.items.length);
      }
      // One request finds out what the server can do, before eight are sent.
      await run.drain(() => (state.isProven ? undefined : next()), 1);
      await run.drain(next);
    };
  }

  const threads: Record<ItemType, ReturnType<typeof createQuery>> = {
    issue: createQuery("bulk_threads", THREAD_QUERIES.issue),
    merge_request: createQuery("bulk_threads", THREAD_QUERIES.merge_request),
  };
  return { threads, activity: createQuery("bulk_activity", ACTIVITY_QUERIES) };
}
