import type { Drift } from "../../queries/search/drift.ts";
import type { Screen, View } from "../output/screen.ts";
import { gauge } from "./kit/gauge.ts";
import { ago, lines, paragraphs, people, plural, refAndTitle, table, wrap } from "./kit/index.ts";

function verdict({ drift_point: point, comments, threshold }: Drift, start: number, screen: Screen): string {
  if (!point) {
    if (comments.every(({ mean }) => mean === null))
      return `${plural(comments.length, "comment")}: too few to drift.`;
    return screen.style.green(
      `No drift: the mean of three comments in a row never falls below ${threshold}.`,
    );
  }
  const nth = start + 1;
  const when = ago(point.created_at, screen);
  return screen.style.yellow(
    `Drifts in comments ${nth} to ${nth + 2} of ${comments.length}, from ${when}: they average ${point.mean?.toFixed(2)}, below ${threshold}.`,
  );
}

export const view: View<Drift> = (drift, screen) => {
  const { style, width } = screen;
  const paint = (similarity: number) => (similarity < drift.threshold ? style.red : style.green);
  const start = drift.comments.findIndex(({ note_id }) => note_id === drift.drift_point?.note_id);
  const drifting = start < 0 ? [] : drift.comments.slice(start, start + 3);
  return paragraphs(
    lines(
      wrap(refAndTitle(drift.ref, drift.title, screen), width),
      wrap(verdict(drift, start, screen), width),
    ),
    table(
      drift.comments,
      [
        { cell: (comment) => drifting.includes(comment) && "▌", tone: "yellow" },
        {
          title: drift.mode === "lexical" ? "by words" : "by meaning",
          cell: ({ similarity }) => paint(similarity)(gauge(similarity)),
        },
        { title: "author", cell: ({ author }) => people(author), min: 10, drop: 1 },
        { title: "written", cell: ({ created_at }) => ago(created_at, screen), tone: "dim", drop: 2 },
        { title: "comment", cell: ({ snippet }) => snippet, min: Math.floor(width * 0.4) },
      ],
      screen,
    ),
  );
};
