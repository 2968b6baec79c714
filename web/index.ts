import { apiIndex, apiQuery, type OpenApi } from "./pages/api-reference.ts";
import { changeList } from "./pages/changes.ts";
import { eventList, eventPage } from "./pages/events.ts";
import { files } from "./pages/files.ts";
import { itemPage } from "./pages/item.ts";
import { issueList, mergeRequestList } from "./pages/item-lists.ts";
import { myWork } from "./pages/my-work.ts";
import { overview } from "./pages/overview.ts";
import { runList, runPage } from "./pages/runs.ts";
import { searchPage } from "./pages/search.ts";
import type { PageMaker } from "./visit.ts";

/** Every page, by its route. To add one, write its file in pages/ and list it here. */
export const createPages = (openApi: OpenApi): Record<string, PageMaker> => ({
  "/": overview,
  "/me": myWork,
  "/issues": issueList,
  "/issues/:item{.+}": itemPage("issue"),
  "/merge_requests": mergeRequestList,
  "/merge_requests/:item{.+}": itemPage("merge_request"),
  "/search": searchPage,
  "/files": files,
  "/runs": runList,
  "/runs/:id": runPage,
  "/changes": changeList,
  "/events": eventList,
  "/events/:position": eventPage,
  "/api": apiIndex(openApi),
  "/api/:name": apiQuery,
  // A refused sign-in leaves this in the address bar.
  "/sign-in": async () => ({ redirect: "/" }),
});
