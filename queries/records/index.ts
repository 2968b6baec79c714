import type { Query } from "../definition.ts";

export const RECORDS_QUERIES: Query[] = [];
