import { type Cursor, decodeCursor, encodeCursor } from "../model/ordering.ts";

export interface PageArguments {
  first?: number | null;
  after?: string | null;
}

export const pageLimit = (first: PageArguments["first"], max = 100) =>
  Math.max(0, Math.min(first ?? max, max));

export function readCursor(after: PageArguments["after"]): Cursor | undefined {
  const cursor = after ? decodeCursor(after) : undefined;
  if (after && !cursor) throw new Error("Please provide a valid cursor");
  return cursor;
}

/** A page by offset. A row that renders as undefined is removed after paging, which leaves the page short. */
export function connection<T>(
  rows: T[],
  { first, after }: PageArguments,
  render: (row: T) => unknown,
  max?: number,
) {
  const start = readCursor(after)?.id ?? 0;
  const shown = rows.slice(start, start + pageLimit(first, max));
  const end = start + shown.length;
  return {
    nodes: () => shown.map((row) => render(row)).filter((node) => node !== undefined),
    pageInfo: {
      hasNextPage: end < rows.length,
      endCursor: () => (shown.length > 0 ? encodeCursor({ value: "offset", id: end }) : null),
    },
  };
}
