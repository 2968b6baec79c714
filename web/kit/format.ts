import { DAY, HOUR, MINUTE } from "../../base/duration.ts";
import { type Content, html } from "./html.ts";

export const number = new Intl.NumberFormat("en-US", { maximumFractionDigits: 1 }).format;

export const counted = (count: number, noun: string): string =>
  `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

/** A name in snake case, as words. */
export const spelled = (name: string): string => name.replaceAll("_", " ");

export const shortened = (text: string, most: number): string =>
  text.length > most ? `${text.slice(0, most - 1).trimEnd()}…`.toWellFormed() : text;

const RELATIVE = new Intl.RelativeTimeFormat("en");
const STEPS = [
  { unit: "year", size: 365 * DAY, least: 2 },
  { unit: "month", size: 30 * DAY, least: 2 },
  { unit: "day", size: DAY, least: 1 },
  { unit: "hour", size: HOUR, least: 1 },
  { unit: "minute", size: MINUTE, least: 1 },
] as const;

/** With no script the page cannot know the reader's time zone, so times are in UTC. */
export const exactly = (time: string): string => `${time.slice(0, 10)} ${time.slice(11, 16)} UTC`;

export function ago(time: string | null): Content {
  if (!time) return null;
  const offset = Date.parse(time) - Date.now();
  const step = STEPS.find(({ size, least }) => Math.abs(offset) >= size * least);
  const said = step ? RELATIVE.format(Math.trunc(offset / step.size), step.unit) : "just now";
  return html`<time datetime="${time}" title="${exactly(time)}">${said}</time>`;
}

/** One of the eight tints, always the same for a name. */
export const tintOf = (name: string): string =>
  `tint-${[...name].reduce((sum, letter) => (sum * 72 + letter.charCodeAt(0)) % 1009, 0) % 8}`;
