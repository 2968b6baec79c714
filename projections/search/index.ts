import type { Projection } from "../projection.ts";

export const SEARCH_PROJECTIONS: Projection[] = [];
