import { issueList, mergeRequestList } from "./pages/item-lists.ts";
import { overview } from "./pages/overview.ts";
import type { PageMaker } from "./visit.ts";

/** Every page, by its route. To add one, write its file in pages/ and list it here. */
export const createPages = (_openApi: () => unknown): Record<string, PageMaker> => ({
  "/": overview,
  "/issues": issueList,
  "/merge_requests": mergeRequestList,
  // A refused sign-in leaves this in the address bar.
  "/sign-in": async () => ({ redirect: "/" }),
});
