import type { projects } from "../../queries/records/catalogs.ts";
import { dotted, table, type ViewOf } from "./kit/index.ts";

export const view: ViewOf<typeof projects> = (rows, screen) =>
  table(
    rows,
    [
      { title: "id", cell: ({ id }) => String(id), tone: "dim", drop: 1 },
      { title: "project", cell: ({ path }) => path, tone: "cyan" },
      { title: "issues", cell: (row) => row.issue_count },
      { title: "MRs", cell: (row) => row.merge_request_count },
      { title: "access", cell: (row) => dotted(row.visibility, row.archived && "archived"), drop: 2 },
      { title: "description", cell: ({ description }) => description, tone: "dim", min: 20, drop: 3 },
    ],
    screen,
  );
