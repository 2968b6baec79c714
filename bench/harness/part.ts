import type { Figure } from "./figures.ts";
import type { Folders, Mirrors } from "./mirrors.ts";

export interface Bench extends Folders {
  scale: number;
  cycles: number;
  mirrors: Mirrors;
  /** A smoke run also takes fewer samples. */
  samples(atFullScale: number): number;
  say(line: string): void;
  report(figure: Figure): void;
}

export type Part = (bench: Bench) => Promise<void>;
