import {
  cursorAt,
  decodeCursor,
  encodeCursor,
  findItems,
  type ItemFilter,
  sortItems,
} from "../model/ordering.ts";
import type { Item, Project } from "../model/types.ts";
import { canUse } from "../model/visibility.ts";
import { json, type Reply, refuse, rejectParameter } from "../server/exchange.ts";
import { renderItem } from "./entities/items.ts";
import type { ListRenderer } from "./list-cache.ts";
import { link, page, pageSize } from "./paging.ts";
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

function keysetPage(call: RestCall, project: Project, filter: ItemFilter, render: (item: Item) => unknown) {
  const after = call.query.cursor
    ? (decodeCursor(call.query.cursor) ?? rejectParameter("cursor"))
    : undefined;
  const rest = findItems(call.viewer, project, "issue", { ...filter, after });
  const rows = rest.slice(0, pageSize(call));
  const last = rest.length > rows.length && rows.at(-1);
  const cursor = last && encodeCursor(cursorAt(last, filter.order));
  return json(
    rows.map(render),
    200,
    cursor ? { "x-next-cursor": cursor, link: link(call, "next", { cursor }) } : {},
  );
}

/** Without access, the issue list is `200 []` and the MR list is 403. Only issues have keyset paging. */
export function listProjectItems(
  call: RestCall,
  project: Project,
  type: Item["type"],
  cached: ListRenderer,
): Reply {
  if (type === "merge_request" && !canUse(call.viewer, project, "merge_requests")) refuse(403, "Forbidden");
  const filter = readFilter(call, type);
  const details = flag(call, "with_labels_details");
  const render = (item: Item) => (details ? renderItem(call, item, true) : cached(call, item));
  if (type === "issue" && call.query.pagination === "keyset")
    return keysetPage(call, project, filter, render);
  return page(call, findItems(call.viewer, project, type, filter), render);
}

export function listGroupItems(call: RestCall, projects: Project[], type: Item["type"]): Reply {
  const filter = readFilter(call, type);
  const items = projects.flatMap((project) => findItems(call.viewer, project, type, filter));
  return page(call, sortItems(items, filter.order), (item) =>
    renderItem(call, item, flag(call, "with_labels_details")),
  );
}
