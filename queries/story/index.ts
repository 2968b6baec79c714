import type { Query } from "../definition.ts";

export const STORY_QUERIES: Query[] = [];
