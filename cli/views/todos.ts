import type { todos } from "../../queries/records/todos.ts";
import { ago, capitalized, grouped, people, table, type ViewOf, withShortRefs, words } from "./kit/index.ts";

export const view: ViewOf<typeof todos> = (rows, screen) =>
  withShortRefs(
    rows.flatMap(({ ref, project_path }) => ref ?? project_path ?? ""),
    screen,
    (short) =>
      grouped(
        rows,
        ({ group }) => capitalized(words(group)),
        screen,
        (group, inner) =>
          table(
            group,
            [
              {
                title: "target",
                cell: ({ ref, target_type }) => (ref ? short(ref) : target_type),
                tone: "cyan",
              },
              { title: "title", cell: ({ target_title, body }) => target_title ?? body, min: 28 },
              { title: "action", cell: ({ action }) => words(action), drop: 4 },
              { title: "from", cell: ({ author }) => people(author), drop: 3 },
              { title: "created", cell: ({ created_at }) => ago(created_at, screen), tone: "dim", drop: 1 },
              { title: "external", cell: ({ external }) => external && "external", tone: "yellow", drop: 2 },
            ],
            inner,
            { header: false },
          ),
      ),
  );
