/** A figure is a measurement, what it stands beside, and its target. */
import { formatDuration, SECOND } from "../../base/duration.ts";

type Unit = "ms" | "bytes" | "count";

export interface Figure {
  what: string;
  unit: Unit;
  /** Undefined where this platform cannot measure it. */
  value: number | undefined;
  beside?: { what: string; value: number | undefined };
  /** All that are given must hold, unless the value is under `orUnder`. */
  target?: { timesAtMost?: number; timesLess?: number; under?: number; orUnder?: number };
  note?: string;
}

export function show(value: number | undefined, unit: Unit): string {
  if (value === undefined) return "not measured";
  const digits = (number: number) =>
    number.toLocaleString(
      "en-US",
      number < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 },
    );
  if (unit === "count") return digits(value);
  if (unit === "bytes") {
    if (value >= 1e6) return `${digits(value / 1e6)} MB`;
    return value >= 1e3 ? `${digits(value / 1e3)} kB` : `${digits(value)} bytes`;
  }
  if (value < SECOND) return `${digits(value)} ms`;
  return value < 600 * SECOND ? `${digits(value / SECOND)} s` : formatDuration(value);
}

const ratioOf = ({ value, beside }: Figure) =>
  value === undefined || beside?.value === undefined ? undefined : value / beside.value;

export function verdictOn(figure: Figure): "met" | "missed" | "reported" | "not measured" {
  const { value, target } = figure;
  if (value === undefined) return "not measured";
  if (!target) return "reported";
  const { timesAtMost, timesLess, under, orUnder = 0 } = target;
  const ratio = ratioOf(figure) ?? Number.NaN;
  const holds =
    (timesAtMost === undefined || ratio <= timesAtMost) &&
    (timesLess === undefined || ratio * timesLess <= 1) &&
    (under === undefined || value < under);
  return holds || value < orUnder ? "met" : "missed";
}

function targetOf({ target = {}, unit }: Figure): string {
  const { timesAtMost, timesLess, under, orUnder } = target;
  return [
    timesAtMost && `at most ${timesAtMost}×`,
    timesLess && `at most 1/${timesLess}`,
    under && `under ${show(under, unit)}`,
    orUnder && `or under ${show(orUnder, unit)}`,
  ]
    .filter(Boolean)
    .join(", ");
}

function cellsOf(figure: Figure): string[] {
  const { what, unit, value, beside, note = "" } = figure;
  const ratio = ratioOf(figure);
  return [
    what,
    show(value, unit),
    beside ? `${beside.what}: ${show(beside.value, unit)}` : "",
    ratio === undefined ? "" : ratio < 0.5 ? `1/${(1 / ratio).toFixed(1)}` : `${ratio.toFixed(2)}×`,
    targetOf(figure),
    verdictOn(figure),
    note,
  ];
}

export const toLine = (figure: Figure): string => cellsOf(figure).filter(Boolean).join(" | ");

export function toMarkdown(figures: Figure[]): string {
  const titles = ["What", "labbook", "Beside", "Ratio", "Target", "Result", "Note"];
  const rows = [titles, titles.map(() => "---"), ...figures.map(cellsOf)];
  return rows.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}
