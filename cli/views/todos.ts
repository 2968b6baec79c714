import type { todos } from "../../queries/records/todos.ts";
import {
  ago,
  capitalized,
  groupedTable,
  people,
  spaced,
  type ViewOf,
  withShortRefs,
  words,
} from "./kit/index.ts";

export const view: ViewOf<typeof todos> = (rows, screen) =>
  withShortRefs(
    rows.map(({ ref, project_path }) => ref ?? project_path ?? ""),
    screen,
    (short) =>
      groupedTable(
        rows,
        ({ group }) => capitalized(words(group)),
        [
          { cell: ({ ref, target_type }) => (ref ? short(ref) : target_type), tone: "cyan" },
          {
            cell: (row) =>
              spaced(row.external && screen.style.yellow("external"), row.target_title ?? row.body),
            min: 28,
          },
          { cell: ({ action }) => words(action), drop: 3 },
          { cell: ({ author }) => people(author), drop: 2 },
          { cell: ({ created_at }) => ago(created_at, screen), tone: "dim", drop: 1 },
        ],
        screen,
      ),
  );
