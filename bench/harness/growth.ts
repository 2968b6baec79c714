/** The figures that compare M with S. */
import type { Figure } from "./figures.ts";
import type { Size } from "./mirrors.ts";

const MEMORY_LIMIT = 1.5e9;

export const timeGrowth = (what: string, ms: (size: Size) => number, timesAtMost: number): Figure => ({
  what: `${what}, M`,
  unit: "ms",
  value: ms("M"),
  beside: { what: "S", value: ms("S") },
  target: { timesAtMost },
});

export const memoryGrowth = (what: string, peak: (size: Size) => number | undefined): Figure => ({
  what: `${what}, peak memory, M`,
  unit: "bytes",
  value: peak("M"),
  beside: { what: "S", value: peak("S") },
  target: { timesAtMost: 2, under: MEMORY_LIMIT },
});
