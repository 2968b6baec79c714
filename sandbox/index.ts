export type { Clock } from "./model/clock.ts";
export type * from "./model/types.ts";
export type { World } from "./world.ts";
