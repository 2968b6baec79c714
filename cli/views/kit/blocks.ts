import type { Screen } from "../../output/screen.ts";
import { type Column, table } from "./table.ts";
import { indent, lines, type Part, pad, widthOf, wrap } from "./text.ts";
import { number } from "./words.ts";

/** Names and their values, in two columns. A pair with no value is left out. */
export function fields(pairs: [name: string, value: Part | number][], screen: Screen): string {
  const given = pairs.filter(([, value]) => value || value === 0);
  const margin = Math.max(0, ...given.map(([name]) => widthOf(name))) + 2;
  const row = ([name, value]: (typeof given)[number]) => {
    const text = wrap(typeof value === "number" ? number(value) : `${value}`, screen.width - margin);
    return pad(screen.style.dim(name), margin) + text.replaceAll("\n", `\n${" ".repeat(margin)}`);
  };
  return lines(...given.map(row));
}

/** Draws something behind a prefix, on a screen that is narrower by that much. */
export function inset(screen: Screen, draw: (inner: Screen) => Part, prefix = "  "): string {
  const body = draw({ ...screen, width: screen.width - widthOf(prefix) });
  return body ? indent(body, prefix) : "";
}

/** A heading with its body indented below it. With no body there is no heading. */
export function section(title: string, screen: Screen, draw: (inner: Screen) => Part): string {
  const body = inset(screen, draw);
  return body && lines(wrap(screen.style.bold(title), screen.width), body);
}

export const bullets = (entries: string[], { width }: Screen): string =>
  entries.map((entry) => wrap(`- ${entry}`, width)).join("\n");

/** One table, parted by a heading wherever `titleOf` changes. Its columns line up throughout. */
export function groupedTable<T>(
  rows: T[],
  titleOf: (row: T) => string,
  columns: Omit<Column<T>, "title">[],
  screen: Screen,
): string {
  const drawn = inset(screen, (inner) => table(rows, columns, inner)).split("\n");
  const titles = rows.map(titleOf);
  const headed = titles.map((title, at) =>
    title === titles[at - 1] ? drawn[at] : `\n${wrap(screen.style.bold(title), screen.width)}\n${drawn[at]}`,
  );
  return headed.join("\n").slice(1);
}
