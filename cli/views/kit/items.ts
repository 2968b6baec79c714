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

/** What all the references start with: their project, or else their groups with the final slash. */
function sharedStart(refs: string[]): string {
  const [first = "", ...others] = new Set(refs.map((ref) => ref.replace(/[#!]\d+$/, "")));
  if (others.length === 0) return first;
  const groups = [...first.matchAll(/\//g)].map(({ index }) => first.slice(0, index + 1));
  return groups.findLast((group) => others.every((path) => path.startsWith(group))) ?? "";
}

/** Draws with the start that these references share said once, above, which leaves room for the rest. */
export function withShortRefs(
  refs: string[],
  screen: Screen,
  draw: (short: (ref: string) => string) => string,
): string {
  const start = sharedStart(refs);
  const caption = start && screen.style.bold(truncate(start, screen.width));
  return lines(
    caption,
    draw((ref) => ref.slice(start.length)),
  );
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
          { title: "title", cell: ({ title }) => title, min: Math.max(28, Math.floor(screen.width / 3)) },
          ...columns,
          { title: "updated", cell: ({ updated_at }) => ago(updated_at, screen), tone: "dim", drop: 1 },
        ],
        screen,
      ),
  );
