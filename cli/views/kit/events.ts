/** What happened to items, as `timeline` and `explain` show it. */
import type { EventRow } from "../../../queries/story/event-row.ts";
import type { Screen, Tone } from "../../output/screen.ts";
import { inset } from "./blocks.ts";
import { people } from "./items.ts";
import { lines, oneLine, pad, spaced, truncate, widthOf, wrap } from "./text.ts";

const TONES: Partial<Record<EventRow["type"], Tone>> = {
  created: "green",
  reopened: "green",
  approved: "green",
  merged: "magenta",
  closed: "red",
  labels: "dim",
  milestone: "dim",
};

export const actorOf = ({ actor }: { actor: string | null }): string => people(actor) || "(unknown user)";

/** What was done, in its colour. `short` shortens the other item's reference. */
export function deed(
  { type, summary, other }: EventRow,
  { style }: Screen,
  short = (ref: string) => ref,
): string {
  const text = other ? summary.split(other).join(short(other)) : summary;
  const tone = TONES[type];
  return tone ? style[tone](text) : text;
}

/** Bots write tables in HTML, and templates leave comments. In a line or two, only the text between them helps. */
const MARKUP =
  /<!--.*?(?:-->|$)|<\/?(?:table|thead|tbody|t[rhd]|details|summary|p|br|div|span|[uo]l|li)\b[^>]*>?/gs;

/** The start of a comment, behind a bar. */
export const quote = (text: string, screen: Screen, most = 3): string =>
  inset(
    screen,
    ({ width }) => {
      const wrapped = wrap(oneLine(text.replace(MARKUP, " ")), width).split("\n");
      return lines(...wrapped.slice(0, most - 1), truncate(wrapped.slice(most - 1).join(" "), width));
    },
    `${screen.style.dim("│")} `,
  );

interface Labels {
  short(ref: string): string;
  /** Where events are on several items: each one's title, which is said as it is opened. */
  titles?: Map<string, string>;
}

/** One event under another, with each day said once. Times are in UTC. */
export function eventLog(events: EventRow[], { short, titles }: Labels, screen: Screen): string {
  const { style } = screen;
  const refWidth = titles ? Math.max(0, ...events.map(({ ref }) => widthOf(short(ref)))) : 0;
  const draw = (event: EventRow, at: number) => {
    const day = event.created_at.slice(0, 10);
    const isNewDay = !events[at - 1]?.created_at.startsWith(day);
    const when = style.dim(`${pad(isNewDay ? day : "", 10)} ${event.created_at.slice(11, 16)}`);
    const margin = `${when}  ${titles ? `${pad(style.cyan(short(event.ref)), refWidth)}  ` : ""}`;
    const title = event.type === "created" && style.bold(oneLine(titles?.get(event.ref) ?? ""));
    const body = (inner: Screen) =>
      lines(
        wrap(spaced(actorOf(event), deed(event, inner, short), title), inner.width),
        event.excerpt && quote(event.excerpt, inner),
      );
    const indent = " ".repeat(widthOf(margin));
    // A narrow screen gets the text under its margin, not beside it.
    if (screen.width - indent.length < 24)
      return lines(truncate(margin.trimEnd(), screen.width), inset(screen, body));
    return margin + inset(screen, body, indent).slice(indent.length);
  };
  return lines(...events.map(draw));
}
