import { collectionOf } from "../model/lookup.ts";
import type { Store } from "../model/store.ts";
import type { Item } from "../model/types.ts";

const TOUCH_THROTTLE_MICROS = 60_000_000;
const ACTIVITY_THROTTLE_MICROS = 3_600_000_000;

export function forgetOrders(item: Item): void {
  const { orders } = collectionOf(item.project, item.type);
  if (orders.size > 0) orders.clear();
}

/** A change to the row's own columns. Time passes between two writes even if the clock stands still. */
export function bump(store: Store, item: Item): void {
  const now = store.clock.micros();
  item.updatedAt = Math.max(now, item.updatedAt + 1);
  if (now - item.project.lastActivityAt > ACTIVITY_THROTTLE_MICROS) item.project.lastActivityAt = now;
  forgetOrders(item);
}

/** GitLab drops a touch, and does not defer it, while `updated_at` is 60 s old or less. */
export function touch(store: Store, item: Item): void {
  if (store.clock.micros() - item.updatedAt > TOUCH_THROTTLE_MICROS) bump(store, item);
}
