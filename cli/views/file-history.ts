import type { FileHistory } from "../../queries/story/file-history.ts";
import type { View } from "../output/screen.ts";
import { changeOf, datedAt, fileHeading, mergeRequestHeading } from "./kit/files.ts";
import {
  ago,
  inset,
  itemState,
  lines,
  paragraphs,
  people,
  table,
  threads,
  withShortRefs,
} from "./kit/index.ts";

export const view: View<FileHistory> = (history, screen) => {
  const rows = history.merge_requests;
  const heading = fileHeading(history, screen);
  if (rows.length === 0) return paragraphs(heading, screen.style.dim("No merge request changed it."));
  if (rows.some(({ discussions }) => discussions?.length)) {
    const inFull = rows.map((row) =>
      lines(
        mergeRequestHeading(row, changeOf(row, history), screen),
        inset(screen, (inner) => threads(row.discussions ?? [], inner)),
      ),
    );
    return paragraphs(heading, ...inFull);
  }
  const list = withShortRefs(
    rows.map(({ ref }) => ref),
    screen,
    (short) =>
      table(
        rows,
        [
          { title: "when", cell: (row) => ago(datedAt(row), screen), tone: "dim" },
          { title: "ref", cell: ({ ref }) => short(ref), tone: "cyan" },
          { title: "state", cell: (row) => itemState(row, screen) },
          { title: "change", cell: (row) => changeOf(row, history), min: 12 },
          { title: "title", cell: ({ title }) => title, min: 30 },
          { title: "author", cell: ({ author }) => people(author), drop: 1 },
        ],
        screen,
      ),
  );
  return paragraphs(heading, list);
};
