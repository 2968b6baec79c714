import type { ReferenceRow } from "../../queries/parts/edges.ts";
import type { View } from "../output/screen.ts";
import { table, withShortRefs, words } from "./kit/index.ts";

export const view: View<ReferenceRow[]> = (rows, screen) => {
  const title = (text: string | null) => text ?? screen.style.dim("not in the mirror");
  const refs = rows.flatMap(({ source, target }) => [source, target]);
  return withShortRefs(refs, screen, (short) =>
    table(
      rows,
      [
        { title: "source", cell: ({ source }) => short(source), tone: "cyan" },
        { title: "title", cell: (row) => title(row.source_title), min: 18, drop: 2 },
        { title: "type", cell: ({ type }) => type, tone: "bold" },
        { title: "target", cell: ({ target }) => short(target), tone: "cyan" },
        { title: "title", cell: (row) => title(row.target_title), min: 18, drop: 1 },
        {
          title: "evidence",
          cell: ({ methods }) => methods.map(words).join(", "),
          tone: "dim",
          min: 24,
          drop: 3,
        },
      ],
      screen,
    ),
  );
};
