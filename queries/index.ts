import { z } from "zod";
import { AUDIT_QUERIES } from "./audit/index.ts";
import type { Query } from "./definition.ts";
import { snapshots } from "./past/snapshots.ts";
import { WHEN_FORMS } from "./past/when.ts";
import { PEOPLE_QUERIES } from "./people/index.ts";
import { RECORDS_QUERIES } from "./records/index.ts";
import { SEARCH_QUERIES } from "./search/index.ts";
import { STORY_QUERIES } from "./story/index.ts";

const snapshot = z.string().optional().describe("Answer from this snapshot");
const at = z.string().optional().describe(`Show it as the mirror knew it at ${WHEN_FORMS}`);

/** The engine takes these inputs out again, so no query has to know of them. */
const withPast = (query: Query): Query => ({
  ...query,
  input: query.input.safeExtend({ ...(query.pastOf && { at }), snapshot }),
});

/** Every query. To add one, write its file and list it in the index of its folder. */
export const QUERIES: Query[] = [
  ...[...RECORDS_QUERIES, ...AUDIT_QUERIES, ...SEARCH_QUERIES, ...STORY_QUERIES, ...PEOPLE_QUERIES].map(
    withPast,
  ),
  snapshots,
];
