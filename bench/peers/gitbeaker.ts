/** What a plain script does: every item and its threads through @gitbeaker/rest, 8 requests in flight. */
import { Gitlab } from "@gitbeaker/rest";
import pLimit from "p-limit";

const [host = "", token = "", ...projects] = process.argv.slice(2);
// Left at its default, the client would hold itself to 3,000 requests a minute.
const api = new Gitlab({ host, token, rateLimits: { "**": 1_000_000 } });
const limit = pLimit(8);
const paging = { perPage: 100 };

async function threadsOf(
  list: () => Promise<{ iid: number }[]>,
  threads: (iid: number) => Promise<{ notes?: unknown[] }[]>,
) {
  const items = await limit(list);
  return Promise.all(items.map(({ iid }) => limit(() => threads(iid))));
}

const lists = await Promise.all(
  projects.flatMap((projectId) => [
    threadsOf(
      () => api.Issues.all({ projectId, ...paging }),
      (iid) => api.IssueDiscussions.all(projectId, iid, paging),
    ),
    threadsOf(
      () => api.MergeRequests.all({ projectId, ...paging }),
      (iid) => api.MergeRequestDiscussions.all(projectId, iid, paging),
    ),
  ]),
);
const items = lists.flat();
console.log(
  JSON.stringify({ items: items.length, notes: items.flat().flatMap(({ notes = [] }) => notes).length }),
);
