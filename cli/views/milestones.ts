import type { milestones } from "../../queries/records/catalogs.ts";
import { grouped, state, table, type ViewOf } from "./kit/index.ts";

export const view: ViewOf<typeof milestones> = (rows, screen) =>
  grouped(
    rows,
    (row) => row.project_path,
    screen,
    (group, inner) =>
      table(
        group,
        [
          { title: "milestone", cell: ({ title }) => title, tone: "cyan", min: 20 },
          { title: "state", cell: (row) => state(row.state, screen) },
          { title: "starts", cell: ({ start_date }) => start_date, drop: 1 },
          { title: "due", cell: ({ due_date }) => due_date },
          { title: "description", cell: ({ description }) => description, tone: "dim", min: 20, drop: 2 },
        ],
        inner,
      ),
  );
