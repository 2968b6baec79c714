import stringWidth from "string-width";
import wrapAnsi from "wrap-ansi";

/** A part of a view. One that is false, null, undefined or empty is left out. */
export type Part = string | false | null | undefined;

const ESCAPE = "\x1b";
const STYLE_CODE = new RegExp(`(${ESCAPE}\\[\\d+m)`);
// Wrapping takes time by the square of a line's length, so a pasted blob is broken up first.
const PIECE = new RegExp(`(?:${ESCAPE}\\[\\d+m|.){1,4000}`, "gu");
// It never breaks a row within blanks, and measures the whole row again at each: 4,000 took 18 s.
const LONG_BLANK = /([ \p{Cf}\p{M}]{16})[ \p{Cf}\p{M}]+/gu;
const graphemes = new Intl.Segmenter();

export const widthOf = (text: string): number => (/^[ -~]*$/.test(text) ? text.length : stringWidth(text));

export const oneLine = (text: string): string => text.replace(/\s+/g, " ").trim();

/** Cuts a line to a width, between whole characters. Its style codes all stay, so that each is closed. */
export function truncate(line: string, width: number): string {
  if (widthOf(line) <= width) return line;
  let room = width - 1;
  const cut = (piece: string) => {
    if (piece.startsWith(ESCAPE)) return piece;
    if (room < 0) return "";
    let kept = "";
    for (const { segment } of graphemes.segment(piece)) {
      room -= widthOf(segment);
      if (room < 0) return `${kept}…`;
      kept += segment;
    }
    return kept;
  };
  return line.split(STYLE_CODE).map(cut).join("");
}

export function pad(text: string, width: number, align: "left" | "right" = "left"): string {
  const space = " ".repeat(Math.max(0, width - widthOf(text)));
  return align === "right" ? space + text : text + space;
}

/** For ASCII with no styles, where a character is a column. Measuring graphemes is far slower. */
function wrapPlain(line: string, width: number): string {
  const rows: string[] = [];
  for (let rest = line.trim(); rest !== ""; rest = rest.trimStart()) {
    const space = rest.length <= width ? rest.length : rest.lastIndexOf(" ", width);
    const end = space > 0 ? space : width;
    rows.push(rest.slice(0, end).trimEnd());
    rest = rest.slice(end);
  }
  return rows.join("\n");
}

/** Wraps each line to a width. An indented line or a list entry continues under its own start. */
export function wrap(text: string, width: number): string {
  const wrapLine = (line: string) => {
    if (widthOf(line) <= width) return line;
    const start = /^ *([-*>] |\d+\. )?/.exec(line)?.[0] ?? "";
    const lead = start.length < width / 2 ? start : "";
    const rest = line.slice(lead.length).replace(LONG_BLANK, "$1");
    const room = Math.max(2, width - lead.length);
    const body = /^[ -~]*$/.test(rest) ? wrapPlain(rest, room) : wrapAnsi(rest, room, { hard: true });
    return lead + body.replaceAll("\n", `\n${" ".repeat(lead.length)}`);
  };
  return text
    .replaceAll("\t", "    ")
    .split("\n")
    .flatMap((line) => line.trimEnd().match(PIECE) ?? "")
    .map(wrapLine)
    .join("\n");
}

export const indent = (text: string, prefix: string): string =>
  text
    .split("\n")
    .map((line) => (prefix + line).trimEnd())
    .join("\n");

const joinedBy =
  (between: string) =>
  (...parts: Part[]): string =>
    parts.filter(Boolean).join(between);

export const lines = joinedBy("\n");
export const paragraphs = joinedBy("\n\n");
export const dotted = joinedBy(" · ");
export const spaced = joinedBy(" ");
