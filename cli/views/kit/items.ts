/** Issues and merge requests, as every view shows them. */
import type { ItemRow } from "../../../queries/parts/items.ts";
import type { Screen, Tone } from "../../output/screen.ts";
import { type Column, table } from "./table.ts";
import { lines, truncate } from "./text.ts";
import { ago } from "./words.ts";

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

export const projectOf = (ref: string): string => ref.replace(/[#!]\d+$/, "");

const lastPart = (path: string) => path.slice(path.lastIndexOf("/") + 1);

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
  const staysWhole = screen.width >= ROOMY || new Set(projects.map(lastPart)).size < projects.length;
  return draw(staysWhole ? (ref) => ref : lastPart);
}

/** A table of items: reference, state and title, then the columns given, then the last update. */
export const itemTable = <T extends ItemRow>(rows: T[], columns: Column<T>[], screen: Screen): string =>
  withShortRefs(
    rows.map(({ ref }) => ref),
    screen,
    (short) =>
      table(
        rows,
        [
          { title: "ref", cell: ({ ref }) => short(ref), tone: "cyan" },
          { title: "state", cell: (row) => itemState(row, screen) },
          { title: "title", cell: ({ title }) => title, min: Math.floor(screen.width * 0.4) },
          ...columns,
          { title: "updated", cell: ({ updated_at }) => ago(updated_at, screen), tone: "dim", drop: 1 },
        ],
        screen,
      ),
  );
