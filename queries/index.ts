import { AUDIT_QUERIES } from "./audit/index.ts";
import type { Query } from "./definition.ts";
import { PEOPLE_QUERIES } from "./people/index.ts";
import { RECORDS_QUERIES } from "./records/index.ts";
import { SEARCH_QUERIES } from "./search/index.ts";
import { STORY_QUERIES } from "./story/index.ts";

/** Every query. To add one, write its file and list it in the index of its folder. */
export const QUERIES: Query[] = [
  ...RECORDS_QUERIES,
  ...AUDIT_QUERIES,
  ...SEARCH_QUERIES,
  ...STORY_QUERIES,
  ...PEOPLE_QUERIES,
];
