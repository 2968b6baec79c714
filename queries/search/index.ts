import type { Query } from "../definition.ts";

export const SEARCH_QUERIES: Query[] = [];
