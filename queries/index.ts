import type { Query } from "./definition.ts";

/** Every query. To add one, write its file and list it here. */
export const QUERIES: Query[] = [];
