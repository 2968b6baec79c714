import type { ChangeRow } from "../../queries/audit/changes-rows.ts";
import type { View } from "../output/screen.ts";
import { detail, headline } from "./kit/changes.ts";
import { ago, table } from "./kit/index.ts";

export const view: View<ChangeRow[]> = (rows, screen) =>
  table(
    rows,
    [
      { title: "position", cell: ({ position }) => String(position), tone: "dim", drop: 1 },
      { title: "seen", cell: ({ recorded_at }) => ago(recorded_at, screen), drop: 2 },
      { title: "item", cell: ({ ref }) => ref, tone: "cyan" },
      { title: "change", cell: (row) => headline(row, screen), min: 16 },
      {
        title: "detail",
        cell: (row) => detail(row, { ...screen, width: Number.POSITIVE_INFINITY }),
        min: 20,
      },
    ],
    screen,
  );
