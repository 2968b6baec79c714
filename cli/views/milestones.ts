import type { milestones } from "../../queries/records/catalogs.ts";
import { groupedTable, state, type ViewOf } from "./kit/index.ts";

export const view: ViewOf<typeof milestones> = (rows, screen) =>
  groupedTable(
    rows,
    (row) => row.project_path,
    [
      { cell: ({ title }) => title, tone: "cyan", min: 20 },
      { cell: (row) => state(row.state, screen) },
      { cell: ({ start_date }) => start_date && `from ${start_date}`, drop: 1 },
      { cell: ({ due_date }) => due_date && `due ${due_date}` },
      { cell: ({ description }) => description, tone: "dim", min: 20, drop: 2 },
    ],
    screen,
  );
