/** Reads items' threads and history: in bulk where it can, and the rest over REST. */
import { ITEM_TYPES, type ItemType } from "../../gitlab/fields.ts";
import { historyParts, owesStatus, type RestPart } from "../due.ts";
import type { Part } from "../ledger/item-record.ts";
import type { Run } from "../run.ts";
import { createBulkReader } from "./bulk.ts";
import { createRestReader } from "./rest-part.ts";
import { type Demand, EVERYTHING, isWanted, type Work } from "./work.ts";

export function createPartsReader(run: Run) {
  const bulk = createBulkReader(run);
  const readPart = createRestReader(run);
  const history = {
    issue: historyParts("issue", run.settings),
    merge_request: historyParts("merge_request", run.settings),
  };

  /** Reads what the demand wants of each item's threads, its history, or both, in the order given. */
  async function read(
    work: Work[],
    demand: Demand,
    scope: { threads?: true; history?: true },
  ): Promise<void> {
    const wants = ({ item }: Work, part: Part) => isWanted(run, demand, item, part);
    const historyOf = ({ collection }: Work) => (scope.history ? history[collection.type] : []);
    const partsOf = (each: Work): RestPart[] =>
      scope.threads ? ["discussions", ...historyOf(each)] : historyOf(each);
    const ofType = (type: ItemType) => work.filter(({ collection }) => collection.type === type);

    const threaded = (type: ItemType) => {
      const withStatus = owesStatus(run.settings, run.ledger, type);
      return ofType(type).filter(
        (each) => wants(each, "discussions") || (withStatus && wants(each, "status")),
      );
    };
    const batches = scope.threads ? ITEM_TYPES.map((type) => ({ type, own: threaded(type) })) : [];
    const active = ofType("issue").filter(
      (each) =>
        isWanted(run, EVERYTHING, each.item, "activity") && historyOf(each).some((part) => wants(each, part)),
    );
    run.advance(0, active.length + batches.flatMap(({ own }) => own).length);
    const results = await Promise.allSettled(
      batches.map(({ type, own }) => bulk.threads[type](own, demand, run.advance)),
    );
    for (const result of results) if (result.status === "rejected") throw result.reason;
    await bulk.activity(active, demand, run.advance);

    function* requests() {
      for (const each of work) {
        for (const part of partsOf(each)) {
          if (!demand.mayGoOn()) return;
          if (wants(each, part)) yield { each, part };
        }
      }
    }
    const left = work.reduce(
      (sum, each) => sum + partsOf(each).filter((part) => wants(each, part)).length,
      0,
    );
    if (left > 0) run.recount(left);
    await run.each(requests(), ({ each, part }) => readPart(each, part).then(() => run.advance(1)));
  }

  return {
    threads: (work: Work[], demand: Demand) => read(work, demand, { threads: true }),
    history: (work: Work[], demand: Demand) => read(work, demand, { history: true }),
    both: (work: Work[], demand: Demand) => read(work, demand, { threads: true, history: true }),
  };
}

export type PartsReader = ReturnType<typeof createPartsReader>;
