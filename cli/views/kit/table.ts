import type { Screen, Tone } from "../../output/screen.ts";
import { oneLine, type Part, pad, truncate, widthOf } from "./text.ts";
import { number } from "./words.ts";

export interface Column<T> {
  /** A table in which no column has one has no header. */
  title?: string;
  /** A number is grouped in thousands and set to the right. A column with no value in any row is left out. */
  cell(row: T): Part | number;
  tone?: Tone;
  /** Sets text to the right, as a number is. */
  isNumeric?: boolean;
  /** The column may be cut to this width. Without it, it stays whole while anything else can give way. */
  min?: number;
  /** The column goes when the table is too wide: the highest number first. */
  drop?: number;
}

interface Measured extends Pick<Column<unknown>, "tone" | "drop"> {
  /** The title, then the cells. */
  texts: string[];
  align: "left" | "right";
  width: number;
  least: number;
}

const GAP = "  ";
// No cell can show more, and a comment may run to a megabyte.
const MAX_CELL = 1000;

function measure<T>({ title = "", cell, min, tone, drop, isNumeric }: Column<T>, rows: T[]): Measured[] {
  const values = rows.map(cell);
  const cells = values.map((value) =>
    typeof value === "number" ? number(value) : oneLine((value || "").slice(0, MAX_CELL)),
  );
  if (cells.every((text) => text === "")) return [];
  const texts = [title.toUpperCase(), ...cells];
  const width = texts.reduce((widest, text) => Math.max(widest, widthOf(text)), 0);
  const align = isNumeric || values.some((value) => typeof value === "number") ? "right" : "left";
  return [{ texts, align, width, least: Math.min(width, min ?? width), tone, drop }];
}

const span = (columns: Measured[], size: "width" | "least") =>
  columns.reduce((sum, column) => sum + column[size] + GAP.length, -GAP.length);

const highest = (columns: Measured[], rank: (column: Measured) => number) =>
  columns.reduce((best, column) => (rank(column) >= rank(best) ? column : best));

function fit(all: Measured[], room: number): Measured[] {
  let columns = all;
  while (span(columns, "least") > room && columns.length > 1 && columns.some(({ drop }) => drop)) {
    const dropped = highest(columns, ({ drop }) => drop ?? 0);
    columns = columns.filter((column) => column !== dropped);
  }
  for (let excess = span(columns, "width") - room; excess > 0; excess--) {
    // Columns shrink in proportion to their minimums; whole ones only when nothing else is left.
    const flexible = columns.filter(({ width, least }) => width > least);
    const column =
      flexible.length > 0
        ? highest(flexible, ({ width, least }) => width / least)
        : highest(columns, ({ width }) => width);
    column.width = Math.max(1, column.width - 1);
  }
  return columns;
}

/** One line a row, never wider than the screen. No rows give no text. */
export function table<T>(rows: T[], columns: Column<T>[], screen: Screen): string {
  const header = columns.some(({ title }) => title);
  const measured = columns.flatMap((column) => measure(column, rows));
  if (measured.length === 0) return "";
  const fitted = fit(measured, screen.width);
  const line = (index: number) =>
    fitted
      .map(({ texts, width, align, tone }) => {
        const text = truncate(texts[index] ?? "", width);
        const paint = index === 0 ? "dim" : tone;
        return pad(paint ? screen.style[paint](text) : text, width, align);
      })
      .join(GAP)
      .trimEnd();
  return [...(header ? [line(0)] : []), ...rows.map((_, index) => line(index + 1))].join("\n");
}
