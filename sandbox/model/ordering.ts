import { collectionOf } from "./lookup.ts";
import type { Item, Project } from "./types.ts";
import { canSeeItem, type Viewer } from "./visibility.ts";

export interface Order {
  by: "createdAt" | "updatedAt" | "title";
  ascending: boolean;
}

/** A place in an order, which stays meaningful after its item has moved or gone. */
export interface Cursor {
  value: number | string;
  id: number;
}

export interface ItemFilter {
  order: Order;
  state?: string;
  iids?: number[];
  /** Both bounds are inclusive. */
  updatedAfter?: number;
  updatedBefore?: number;
  after?: Cursor;
}

export const cursorAt = (item: Item, order: Order): Cursor => ({ value: item[order.by], id: item.id });

/** Ties break by id descending, whichever way the sort runs. */
function compare({ by, ascending }: Order, item: Item, value: Cursor["value"], id: number): number {
  if (item[by] === value) return id - item.id;
  return item[by] < value === ascending ? -1 : 1;
}

const sortItems = (items: Item[], order: Order) => items.sort((a, b) => compare(order, a, b[order.by], b.id));

/** The index of the first item that passes a test which all later items pass too. */
function firstIndex(items: Item[], passes: (item: Item) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(items[middle] as Item)) high = middle;
    else low = middle + 1;
  }
  return low;
}

function ordered(viewer: Viewer, project: Project, type: Item["type"], { order, state, iids }: ItemFilter) {
  const { byIid, orders } = collectionOf(project, type);
  const select = (items: Item[]) =>
    sortItems(
      items.filter((item) => (!state || item.state === state) && canSeeItem(viewer, item)),
      order,
    );
  if (iids) return select([...new Set(iids)].flatMap((iid) => byIid.get(iid) ?? []));
  const key = [viewer?.id, state, order.by, order.ascending].join();
  const items = orders.get(key) ?? select([...byIid.values()]);
  orders.set(key, items);
  return items;
}

/** The items that a viewer may read, in order. Callers must not change the list: it may be the cached one. */
export function findItems(viewer: Viewer, project: Project, type: Item["type"], filter: ItemFilter): Item[] {
  const { order, after, updatedAfter = -Infinity, updatedBefore = Infinity } = filter;
  let items = ordered(viewer, project, type, filter);
  if (after)
    items = items.slice(firstIndex(items, (item) => compare(order, item, after.value, after.id) > 0));
  if (filter.updatedAfter === undefined && filter.updatedBefore === undefined) return items;
  const early = (item: Item) => item.updatedAt < updatedAfter;
  const late = (item: Item) => item.updatedAt > updatedBefore;
  if (order.by !== "updatedAt") return items.filter((item) => !early(item) && !late(item));
  const [leading, trailing] = order.ascending ? [early, late] : [late, early];
  return items.slice(
    firstIndex(items, (item) => !leading(item)),
    firstIndex(items, trailing),
  );
}

export const encodeCursor = (cursor: Cursor) => Buffer.from(JSON.stringify(cursor)).toString("base64url");

export function decodeCursor(text: string): Cursor | undefined {
  try {
    const { value, id } = JSON.parse(Buffer.from(text, "base64url").toString());
    return value !== undefined && typeof id === "number" ? { value, id } : undefined;
  } catch {
    return undefined;
  }
}
