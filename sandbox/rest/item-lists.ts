import { findItems, type ItemFilter } from "../model/ordering.ts";
import type { Item, Project } from "../model/types.ts";
import { canUse } from "../model/visibility.ts";
import { type Reply, refuse } from "../server/exchange.ts";
import { renderItem } from "./entities/items.ts";
import type { ListRenderer } from "./list-cache.ts";
import { page } from "./paging.ts";
import { choice, flag, integers, type RestCall, time } from "./parameters.ts";

const COLUMNS = { created_at: "createdAt", updated_at: "updatedAt", title: "title" } as const;

function readFilter(call: RestCall, type: Item["type"]): ItemFilter {
  const state = choice(call, "state", [
    "all",
    "opened",
    "closed",
    ...(type === "issue" ? [] : ["merged", "locked"]),
  ]);
  return {
    order: {
      by: COLUMNS[choice(call, "order_by", ["created_at", "updated_at", "title"])],
      ascending: choice(call, "sort", ["desc", "asc"]) === "asc",
    },
    state: state === "all" ? undefined : state,
    iids: integers(call, "iids"),
    updatedAfter: time(call, "updated_after"),
    updatedBefore: time(call, "updated_before"),
  };
}

/** Without access, the issue list is `200 []` and the MR list is 403. */
export function listItems(call: RestCall, project: Project, type: Item["type"], cached: ListRenderer): Reply {
  if (type === "merge_request" && !canUse(call.viewer, project, "merge_requests")) refuse(403, "Forbidden");
  const filter = readFilter(call, type);
  const details = flag(call, "with_labels_details");
  const render = (item: Item) => (details ? renderItem(call, item, true) : cached(call, item));
  return page(call, findItems(call.viewer, project, type, filter), render);
}
