import type { EventRow } from "../../queries/story/event-row.ts";
import type { Tone } from "./blocks.ts";
import { ago } from "./format.ts";
import { type Content, html, separated } from "./html.ts";
import { person, refLink } from "./links.ts";

const TONES: Partial<Record<EventRow["type"], Tone>> = {
  created: "good",
  reopened: "good",
  approved: "good",
  merged: "merged",
  closed: "info",
};

const deed = ({ summary, other }: EventRow): Content =>
  other ? summary.split(other).map((part, at) => [at > 0 && refLink(other), part]) : summary;

/** What happened, along a line. Events of the item `own` do not name it. */
export const story = (events: EventRow[], own?: string): Content =>
  events.length > 0 &&
  html`<ol class="story">${events.map(
    (event) => html`<li><span class="dot ${TONES[event.type] ?? "plain"}"></span>
      ${person(event.actor)} ${deed(event)}
      <span class="details">· ${separated([event.ref !== own && refLink(event.ref, event.note_id), ago(event.created_at)])}</span>
      ${event.excerpt && html`<p class="excerpt">${event.excerpt}</p>`}
    </li>`,
  )}</ol>`;
