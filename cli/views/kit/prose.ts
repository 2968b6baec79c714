import type { Screen, Style } from "../../output/screen.ts";
import { wrap } from "./text.ts";

// A comment may run to a megabyte.
const MAX_LENGTH = 50_000;
const FENCE = /^\s*(`{3,}|~{3,})/;
const MARKED = /`[^`]+`|\*\*[^*]+\*\*/g;

function styled(line: string, style: Style): string {
  if (/^#{1,6} /.test(line)) return style.bold(line);
  if (line.startsWith(">")) return line.replace(/(?<=^> ?)[^ ].*/, style.dim);
  return line.replace(MARKED, (span) => (span.startsWith("`") ? style.cyan(span) : style.bold(span)));
}

/** Markdown as it was written, wrapped, with its headings, quotes and code set off. No sign is dropped. */
export function prose(markdown: string | null, { style, width }: Screen): string {
  let fence: string | undefined;
  const text = markdown ?? "";
  const drawn = text
    .slice(0, MAX_LENGTH)
    .split("\n")
    .map((line) => {
      const mark = FENCE.exec(line)?.[1];
      if (mark && (!fence || mark.startsWith(fence))) {
        fence = fence ? undefined : mark;
        return style.dim(line);
      }
      return fence ? line.replace(/\S.*/, style.cyan) : styled(line, style);
    });
  if (text.length > MAX_LENGTH) drawn.push(style.dim("… The rest is shown with --json."));
  return wrap(drawn.join("\n"), width)
    .replace(/\n{3,}/g, "\n\n")
    .replace(/^\n+|\n+$/g, "");
}
