import type { DiscussionRow, NoteRow } from "../../queries/parts/threads.ts";
import type { Screen, View } from "../output/screen.ts";
import { ago, paragraphs, people, place, refAndTitle, refTable, resolution, thread } from "./kit/index.ts";

type Row = DiscussionRow & { notes?: NoteRow[] | undefined };

function inFull({ notes = [], ...row }: Row, screen: Screen): string {
  const title = refAndTitle(row.ref, row.parent_title, screen);
  return thread({ ...row, notes }, screen, title);
}

export const view: View<Row[]> = (rows, screen) => {
  if (rows.some(({ notes }) => notes?.length)) return paragraphs(...rows.map((row) => inFull(row, screen)));
  return refTable(
    rows,
    [
      { title: "state", cell: (row) => resolution(row, screen) },
      { title: "on", cell: (row) => place(row) || row.parent_title, min: 20 },
      { title: "started by", cell: ({ author }) => people(author), drop: 2 },
      { title: "comments", cell: ({ user_note_count }) => user_note_count, drop: 3 },
      { title: "last note", cell: ({ last_note_at }) => ago(last_note_at, screen), tone: "dim", drop: 1 },
      { title: "id", cell: ({ id }) => id, tone: "dim", drop: 4 },
    ],
    screen,
  );
};
