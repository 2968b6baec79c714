import type { Related } from "../../queries/search/related.ts";
import type { View } from "../output/screen.ts";
import { gauge } from "./kit/gauge.ts";
import { ago, refTable, state } from "./kit/index.ts";

export const view: View<Related[]> = (rows, screen) =>
  refTable(
    rows,
    [
      { title: "likeness", cell: ({ score }) => gauge(score) },
      { title: "state", cell: (row) => state(row.state, screen) },
      { title: "title", cell: ({ title }) => title, min: Math.floor(screen.width * 0.35) },
      { title: "shared labels", cell: ({ shared_labels }) => shared_labels.join(", "), min: 13, drop: 1 },
      { title: "updated", cell: ({ updated_at }) => ago(updated_at, screen), tone: "dim", drop: 2 },
    ],
    screen,
  );
