import type { labels } from "../../queries/records/catalogs.ts";
import { groupedTable, type ViewOf } from "./kit/index.ts";

export const view: ViewOf<typeof labels> = (rows, screen) =>
  groupedTable(
    rows,
    (row) => row.project_path,
    [
      { cell: ({ name }) => name, tone: "cyan" },
      { cell: ({ description }) => description, min: 16, drop: 1 },
    ],
    screen,
  );
