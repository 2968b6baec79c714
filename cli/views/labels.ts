import type { labels } from "../../queries/records/catalogs.ts";
import { grouped, table, type ViewOf } from "./kit/index.ts";

export const view: ViewOf<typeof labels> = (rows, screen) =>
  grouped(
    rows,
    (row) => row.project_path,
    screen,
    (group, inner) =>
      table(
        group,
        [
          { title: "label", cell: ({ name }) => name, tone: "cyan" },
          { title: "description", cell: ({ description }) => description, min: 16, drop: 1 },
        ],
        inner,
        { header: false },
      ),
  );
