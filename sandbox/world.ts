import type { Store } from "./model/store.ts";
import type { Mutations } from "./mutations/types.ts";

export type World = Store & Mutations;
