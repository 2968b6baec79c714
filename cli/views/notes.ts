import type { NoteRow } from "../../queries/parts/threads.ts";
import type { Screen, View } from "../output/screen.ts";
import {
  byline,
  dotted,
  gist,
  inset,
  lines,
  paragraphs,
  place,
  plural,
  prose,
  resolution,
  wrap,
} from "./kit/index.ts";

const MAX_LINES = 6;

function excerpt(note: NoteRow, screen: Screen): string {
  const all = prose(gist(note), screen).split("\n");
  if (all.length <= MAX_LINES + 1) return all.join("\n");
  return lines(
    all.slice(0, MAX_LINES).join("\n").trimEnd(),
    screen.style.dim(`… ${plural(all.length - MAX_LINES, "more line")}`),
  );
}

function entry(note: NoteRow, screen: Screen, isAlone: boolean): string {
  const { style, width } = screen;
  const heading = dotted(
    style.cyan(note.ref),
    byline(note, screen),
    resolution(note, screen),
    style.dim(`note ${note.id}`),
  );
  return lines(
    wrap(heading, width),
    inset(screen, (inner) =>
      lines(
        wrap(style.dim(place(note)), inner.width),
        isAlone ? prose(note.body, inner) : excerpt(note, inner),
      ),
    ),
  );
}

export const view: View<NoteRow[]> = (notes, screen) =>
  paragraphs(...notes.map((note) => entry(note, screen, notes.length === 1)));
