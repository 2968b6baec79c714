import { createClock } from "./model/clock.ts";
import { createStore, type Store } from "./model/store.ts";
import { directoryMutations } from "./mutations/directory.ts";
import { issueMutations } from "./mutations/issues.ts";
import { itemMutations } from "./mutations/items.ts";
import { mergeRequestMutations } from "./mutations/merge-requests.ts";
import { noteMutations } from "./mutations/notes.ts";
import { planningMutations } from "./mutations/planning.ts";
import type { Mutations } from "./mutations/types.ts";

export type World = Store & Mutations;

/** An empty GitLab with two users, `viewer` and `ghost`. Its clock never moves by itself. */
export function createWorld({ now = "2026-03-02T09:00:00Z" }: { now?: string } = {}): World {
  const store = createStore(createClock(now));
  return {
    ...store,
    ...directoryMutations(store),
    ...planningMutations(store),
    ...itemMutations(store),
    ...issueMutations(store),
    ...mergeRequestMutations(store),
    ...noteMutations(store),
  };
}
