/** The GraphQL that labbook sends. Every connection asks for `hasNextPage`, so that a cut one is seen. */
import type { ItemType } from "./fields.ts";

const MORE = "pageInfo{hasNextPage}";
const PERSON = "{id username name}";
/** REST's listings do not say who is a bot. */
const AUTHOR = "author{id username name bot}";

// A merge request's discussions include the comments on its commits, which only `url` tells apart.
const threads = (extra: string) =>
  `discussions(first:100){${MORE} nodes{id notes(first:100){${MORE} nodes{id body system internal ` +
  `createdAt updatedAt resolvable resolved resolvedAt resolvedBy${PERSON} ${AUTHOR}${extra}}}}}`;

const DIFF_NOTE = " url position{oldPath newPath oldLine newLine diffRefs{headSha}}";

const query = (name: string, connection: string, fields: string) =>
  `query ${name}($path:ID!,$iids:[String!],$first:Int){project(fullPath:$path){id ` +
  `items:${connection}(iids:$iids,first:$first){nodes{id iid ${fields}}}}}`;

/** The forms of the threads query, richest first. A server without work-item status refuses the first. */
export const THREAD_QUERIES: Record<ItemType, string[]> = {
  issue: [
    query("IssueThreads", "issues", `status{name category} ${threads("")}`),
    query("IssueThreads", "issues", threads("")),
  ],
  merge_request: [
    query(
      "MergeRequestThreads",
      "mergeRequests",
      `${AUTHOR} headPipeline{status} approvedBy(first:100){${MORE} nodes${PERSON}} ${threads(DIFF_NOTE)}`,
    ),
  ],
};

/** An issue's links, and its resource events as the synthetic notes that only work items show. */
export const ACTIVITY_QUERIES: string[] = [
  query(
    "IssueActivity",
    "workItems",
    `widgets{...on WorkItemWidgetNotes{discussions(filter:ONLY_ACTIVITY,first:100){${MORE} nodes{notes{${MORE} nodes{id}}}}} ` +
      `...on WorkItemWidgetLinkedItems{linkedItems(first:100){${MORE} nodes{linkType workItem{iid project{id fullPath}}}}}}`,
  ),
];
