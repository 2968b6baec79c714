import { DAY, HOUR, MINUTE } from "../../../base/duration.ts";
import type { Screen } from "../../output/screen.ts";

export const number = (value: number): string => value.toLocaleString("en-US");

/** "1 issue", "1,234 issues". */
export const plural = (count: number, one: string, many = `${one}s`): string =>
  `${number(count)} ${count === 1 ? one : many}`;

/** A name in snake case, as words. */
export const words = (name: string): string => name.replaceAll("_", " ");

export const capitalized = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

const UNITS: [name: string, size: number, from: number][] = [
  ["y", 365 * DAY, 730 * DAY],
  ["mo", 30 * DAY, 60 * DAY],
  ["d", DAY, DAY],
  ["h", HOUR, HOUR],
  ["min", MINUTE, MINUTE],
];

/** "3d ago", in the units that `--since` takes. No time gives no text. */
export function ago(time: string | null | undefined, { now }: Screen): string {
  if (!time) return "";
  const age = now.getTime() - Date.parse(time);
  if (Number.isNaN(age)) return time;
  const unit = UNITS.find(([, , from]) => Math.abs(age) >= from);
  if (!unit) return "just now";
  const span = `${Math.floor(Math.abs(age) / unit[1])}${unit[0]}`;
  return age < 0 ? `in ${span}` : `${span} ago`;
}

/** "2026-03-02 09:30 UTC (3d ago)". No time gives no text. */
export const moment = (time: string | null | undefined, screen: Screen): string =>
  time ? `${time.slice(0, 16).replace("T", " ")} UTC ${screen.style.dim(`(${ago(time, screen)})`)}` : "";
