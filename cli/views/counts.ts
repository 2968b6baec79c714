import type { counts } from "../../queries/records/counts.ts";
import { capitalized, fields, number, pad, type ViewOf, words, wrap } from "./kit/index.ts";

// A number stays on the line of its noun.
const NO_BREAK = "\u00a0";

export const view: ViewOf<typeof counts> = (data, { style, width, now }) => {
  const kinds = Object.entries(data).map(([kind, { total = 0, ...parts } = {}]) => ({
    name: capitalized(words(kind)),
    total: number(total),
    parts: Object.entries(parts).flatMap(([name, count]) =>
      count > 0 ? `${number(count)} ${words(name)}`.replaceAll(" ", NO_BREAK) : [],
    ),
  }));
  const names = Math.max(...kinds.map(({ name }) => name.length));
  const totals = Math.max(...kinds.map(({ total }) => total.length));
  const rows = kinds.map(({ name, total, parts }): [string, string] => [
    `${pad(name, names)}  ${style.bold(pad(total, totals, "right"))}`,
    style.dim(parts.join(", ")) || " ",
  ]);
  return wrap(fields(rows, { width, now, style: { ...style, dim: (text) => text } }), width).replaceAll(
    NO_BREAK,
    " ",
  );
};
