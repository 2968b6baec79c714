import type { Micros } from "./types.ts";

export interface Clock {
  now(): Date;
  micros(): Micros;
  /** Takes fractions, down to a microsecond. */
  advance(ms: number): void;
  set(iso: string): void;
}

/** Keeps stored times off whole milliseconds, so that echoing one as `updated_before` loses its row. */
const SUB_MILLISECOND = 417;

export function toMicros(iso: string): Micros {
  const ms = Date.parse(iso);
  if (Number.isNaN(ms)) throw new Error(`"${iso}" is not a time. Write it like 2026-01-31T09:00:00Z.`);
  return ms * 1000 + SUB_MILLISECOND;
}

const toDate = (time: Micros) => new Date(Math.floor(time / 1000));

export const isoMillis = (time: Micros) => toDate(time).toISOString();

export const isoSeconds = (time: Micros) => `${isoMillis(time).slice(0, 19)}Z`;

export function createClock(start: string): Clock {
  let time = toMicros(start);
  return {
    now: () => toDate(time),
    micros: () => time,
    advance(ms) {
      time += Math.round(ms * 1000);
    },
    set(iso) {
      time = toMicros(iso);
    },
  };
}

/** Reads a time that a client sent, to the microsecond. NaN if it is not one. */
export function parseMicros(text: string): Micros {
  if (!/^\d{4}-\d\d-\d\d/.test(text)) return Number.NaN;
  const beyondMillis = /\.\d{3}(\d{1,3})/.exec(text)?.[1] ?? "";
  return Date.parse(text) * 1000 + Number(beyondMillis.padEnd(3, "0"));
}
