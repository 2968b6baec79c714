import type { paths } from "../../queries/records/paths.ts";
import { table, type ViewOf } from "./kit/index.ts";

export const view: ViewOf<typeof paths> = (rows, screen) =>
  table(
    rows,
    [
      { title: "MRs", cell: (row) => row.merge_request_count, tone: "dim" },
      { title: "path", cell: ({ path }) => (path.endsWith("/") ? screen.style.cyan(path) : path) },
    ],
    screen,
  );
