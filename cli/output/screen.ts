import { styleText } from "node:util";

const TONES = ["bold", "dim", "red", "green", "yellow", "magenta", "cyan"] as const;

export type Tone = (typeof TONES)[number];
export type Style = Record<Tone, (text: string) => string>;

/** What a view may know of where it is shown. */
export interface Screen {
  width: number;
  now: Date;
  /** Without colour, each of these leaves its text as it is. */
  style: Style;
}

/** Draws data for a person, without a final line break. It may be async, to load its code late. */
export type View<T> = (data: T, screen: Screen) => string | Promise<string>;

export function createStyle(color: boolean): Style {
  const paint = (tone: Tone) => (text: string) =>
    color && text !== "" ? styleText(tone, text, { validateStream: false }) : text;
  return Object.fromEntries(TONES.map((tone) => [tone, paint(tone)])) as Style;
}
