/** Issues and merge requests, as every view shows them. */

import type { ItemRow } from "../../../queries/parts/items.ts";
import { projectOf, seenFrom, withoutGroup } from "../../../web/plain/refs.ts";
import type { Screen, Tone } from "../../output/screen.ts";
import { type Column, table } from "./table.ts";
import { lines, oneLine, spaced, truncate } from "./text.ts";
import { ago, words } from "./words.ts";

const TONES = new Map<string, Tone>([
  ["opened", "green"],
  ["active", "green"],
  ["success", "green"],
  ["succeeded", "green"],
  ["merged", "magenta"],
  ["closed", "red"],
  ["failed", "red"],
  ["gone", "red"],
  ["locked", "yellow"],
  ["running", "yellow"],
  ["partial", "yellow"],
  ["interrupted", "yellow"],
  ["draft", "dim"],
]);

/** The state of an item, a pipeline or a run, in its colour. */
export function state(name: string | null | undefined, { style }: Screen): string {
  const tone = TONES.get(name ?? "");
  return tone && name ? style[tone](name) : (name ?? "");
}

export function itemState(
  item: { state: string; draft?: boolean; gone_at?: string | null },
  screen: Screen,
): string {
  return state(item.gone_at ? "gone" : item.draft && item.state === "opened" ? "draft" : item.state, screen);
}

export const people = (...names: (string | null | undefined)[]): string =>
  names.flatMap((name) => (name ? `@${name}` : [])).join(", ");

/** An item's reference and its title, as a heading. */
export const refAndTitle = (ref: string, title: string, { style }: Screen): string =>
  spaced(style.cyan(ref), style.bold(oneLine(title)));

// From here on there is room for whole references.
const ROOMY = 160;

/**
 * Draws with shorter references, which leaves room for the rest. One project is named once, above.
 * Several go by the last part of their paths, which commands accept too, where that tells them apart.
 */
export function withShortRefs(
  refs: string[],
  screen: Screen,
  draw: (short: (ref: string) => string) => string,
): string {
  const projects = [...new Set(refs.map(projectOf))];
  const [only = ""] = projects;
  if (projects.length === 1) {
    return lines(
      screen.style.bold(truncate(only, screen.width)),
      draw((ref) => ref.slice(only.length)),
    );
  }
  const staysWhole = screen.width >= ROOMY || new Set(projects.map(withoutGroup)).size < projects.length;
  return draw(staysWhole ? (ref) => ref : withoutGroup);
}

/** A table whose first column is each row's reference, shortened. */
export const refTable = <T extends { ref: string }>(
  rows: T[],
  columns: Column<T>[],
  screen: Screen,
): string =>
  withShortRefs(
    rows.map(({ ref }) => ref),
    screen,
    (short) =>
      table(rows, [{ title: "ref", cell: ({ ref }) => short(ref), tone: "cyan" }, ...columns], screen),
  );

/** A table of items: reference, state and title, then the columns given, then the last update. */
export const itemTable = <T extends ItemRow>(rows: T[], columns: Column<T>[], screen: Screen): string =>
  refTable(
    rows,
    [
      { title: "state", cell: (row) => itemState(row, screen) },
      { title: "title", cell: ({ title }) => title, min: Math.floor(screen.width * 0.4) },
      ...columns,
      { title: "updated", cell: ({ updated_at }) => ago(updated_at, screen), tone: "dim", drop: 1 },
    ],
    screen,
  );

export interface Link {
  relation: string;
  ref: string;
  title: string | null;
  state: string | null;
}

/** The items that one item of a project is linked with. */
export const linkTable = (links: Link[], project: string, screen: Screen): string =>
  table(
    links,
    [
      { cell: ({ relation }) => words(relation), tone: "dim" },
      { cell: ({ ref }) => seenFrom(project, ref), tone: "cyan" },
      { cell: (link) => state(link.state, screen) },
      { cell: ({ title }) => title ?? screen.style.dim("not in the mirror"), min: 16 },
    ],
    screen,
  );
