import { json, type Reply } from "../server/exchange.ts";
import { integer, type RestCall } from "./parameters.ts";

const COUNT_LIMIT = 10_000;

function pageSize(call: RestCall): number {
  const asked = integer(call, "per_page") ?? 0;
  return asked > 0 ? Math.min(asked, 100) : 20;
}

function link(call: RestCall, rel: string, changes: Record<string, string>): string {
  const pairs = Object.entries({ ...call.query, ...changes }).flatMap(([name, value]) =>
    (name.endsWith("[]") ? value.split(",") : [value]).map((one): [string, string] => [name, one]),
  );
  return `<${call.origin}${call.path}?${new URLSearchParams(pairs)}>; rel="${rel}"`;
}

/** Offset paging. A row that renders as undefined is hidden after paging, which leaves the page short. */
export function page<T>(call: RestCall, rows: T[], render: (row: T) => unknown): Reply {
  const size = pageSize(call);
  const number = Math.max(1, integer(call, "page") ?? 1);
  const pages = Math.max(1, Math.ceil(rows.length / size));
  const counted = rows.length <= COUNT_LIMIT;
  const prev = number > 1 && number <= pages ? number - 1 : "";
  const next = number < pages ? number + 1 : "";
  const links = Object.entries({ prev, next, first: 1, last: counted ? pages : "" })
    .filter(([, target]) => target !== "")
    .map(([rel, target]) => link(call, rel, { page: String(target), per_page: String(size) }));
  const shown = rows.slice((number - 1) * size, number * size).map((row) => render(row));
  return json(
    shown.filter((row) => row !== undefined),
    200,
    {
      "x-page": String(number),
      "x-per-page": String(size),
      "x-prev-page": String(prev),
      "x-next-page": String(next),
      ...(counted && { "x-total": String(rows.length), "x-total-pages": String(pages) }),
      link: links.join(", "),
    },
  );
}
