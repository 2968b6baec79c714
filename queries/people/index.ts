import type { Query } from "../definition.ts";

export const PEOPLE_QUERIES: Query[] = [];
