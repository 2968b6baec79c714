import type { IssueRow } from "../../queries/parts/items.ts";
import type { View } from "../output/screen.ts";
import { itemTable, people } from "./kit/index.ts";

export const view: View<IssueRow[]> = (rows, screen) =>
  itemTable(
    rows,
    [
      { title: "status", cell: ({ status }) => status, drop: 4 },
      { title: "assignees", cell: ({ assignees }) => people(...assignees), min: 12, drop: 2 },
      { title: "labels", cell: ({ labels }) => labels.join(", "), tone: "dim", min: 20, drop: 3 },
      { title: "milestone", cell: ({ milestone }) => milestone, min: 12, drop: 5 },
      { title: "due", cell: ({ due_date }) => due_date, drop: 6 },
      { title: "author", cell: ({ author }) => people(author), drop: 7 },
    ],
    screen,
  );
