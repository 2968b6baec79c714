import { bitsOf, type ItemRecord, type Part } from "../ledger/item-record.ts";
import type { Collection, Run } from "../run.ts";

/** An item whose parts are to be read. */
export interface Work {
  collection: Collection;
  item: ItemRecord;
}

/** What a stage wants read. */
export interface Demand {
  wants(item: ItemRecord, part: Part): boolean;
  /** False once the stage has spent its requests. */
  mayGoOn(): boolean;
}

export const EVERYTHING: Demand = { wants: () => true, mayGoOn: () => true };

function triedParts(run: Run, item: ItemRecord): number {
  const tried = run.tried.get(item);
  return tried?.version === item.activityDigest ? tried.parts : 0;
}

/** A run asks for each part of an item once, unless it learns that the item has changed. */
export const isWanted = (run: Run, demand: Demand, item: ItemRecord, part: Part): boolean =>
  !item.gone && !item.missing && demand.wants(item, part) && !(triedParts(run, item) & bitsOf(part));

export function markTried(run: Run, item: ItemRecord, parts: number): void {
  run.tried.set(item, { version: item.activityDigest, parts: triedParts(run, item) | parts });
}
