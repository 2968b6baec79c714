import type { MergeRequestRow } from "../../queries/parts/items.ts";
import type { View } from "../output/screen.ts";
import { itemTable, people, state } from "./kit/index.ts";

export const view: View<MergeRequestRow[]> = (rows, screen) =>
  itemTable(
    rows,
    [
      { title: "author", cell: ({ author }) => people(author), min: 12, drop: 2 },
      { title: "reviewers", cell: ({ reviewers }) => people(...reviewers), min: 12, drop: 3 },
      { title: "pipeline", cell: ({ pipeline_status }) => state(pipeline_status, screen), drop: 4 },
      { title: "branch", cell: ({ source_branch }) => source_branch, tone: "dim", min: 20, drop: 5 },
      { title: "labels", cell: ({ labels }) => labels.join(", "), tone: "dim", min: 20, drop: 6 },
    ],
    screen,
  );
