/** Text from GitLab must not move the cursor, retitle the window or reorder a line. */

const CONTROLS = /[^\P{Cc}\n\t]|[\p{Bidi_Control}\u2028\u2029]/gu;
// JSON.stringify has escaped all that lies below the space.
const CONTROLS_IN_JSON = /[\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;

const escaped = (control: string) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** Spells out every control character but the line break and the tab. */
export const harmless = (text: string): string => text.replaceAll("\r\n", "\n").replace(CONTROLS, escaped);

export const harmlessLine = (text: string): string => harmless(text).replace(/[\n\t]+/g, " ");

/** JSON that parses to the same value, and holds no control character. */
export const harmlessJson = (value: unknown): string =>
  JSON.stringify(value ?? null).replace(CONTROLS_IN_JSON, escaped);

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);

/** A copy of plain data in which every string and key is harmless. */
export function harmlessData<T>(value: T): T {
  if (typeof value === "string") return harmless(value) as T;
  if (Array.isArray(value)) return value.map(harmlessData) as T;
  if (!isRecord(value)) return value;
  const entries = Object.entries(value).map(([key, each]) => [harmlessLine(key), harmlessData(each)]);
  return Object.fromEntries(entries);
}
