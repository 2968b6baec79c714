import type { Query } from "../definition.ts";
import { drift } from "./drift.ts";
import { related } from "./related.ts";
import { search } from "./search.ts";

export const SEARCH_QUERIES: Query[] = [search, related, drift];
