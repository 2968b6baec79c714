import type { Query } from "../definition.ts";

export const AUDIT_QUERIES: Query[] = [];
