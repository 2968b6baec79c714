import type { Screen } from "../../output/screen.ts";
import { indent, lines, type Part, pad, paragraphs, widthOf, wrap } from "./text.ts";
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

/** One section for each value of `titleOf`, in the order they first appear. */
export function grouped<T>(
  rows: T[],
  titleOf: (row: T) => string,
  screen: Screen,
  draw: (rows: T[], inner: Screen) => Part,
): string {
  const groups = new Map<string, T[]>();
  for (const row of rows) {
    const group = groups.get(titleOf(row)) ?? [];
    groups.set(titleOf(row), group);
    group.push(row);
  }
  return paragraphs(
    ...[...groups].map(([title, group]) => section(title, screen, (inner) => draw(group, inner))),
  );
}
