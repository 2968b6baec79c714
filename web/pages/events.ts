/** The log itself, down to the reply that GitLab gave. */

import { formatDuration } from "../../base/duration.ts";
import type { Fetch } from "../../log/events.ts";
import { changes } from "../../queries/audit/changes.ts";
import { event, events } from "../../queries/audit/events.ts";
import {
  badge,
  choicesOf,
  empty,
  facts,
  heading,
  jsonBlock,
  padded,
  pager,
  panel,
  rows,
  table,
} from "../kit/blocks.ts";
import { changeEntry } from "../kit/changes.ts";
import { ago, exactly, shortened, spelled } from "../kit/format.ts";
import { type Content, html, separated } from "../kit/html.ts";
import { link, refLink, runLink } from "../kit/links.ts";
import type { PageMaker, RowOf } from "../visit.ts";
import { auditList, ofRun } from "./audit-frame.ts";

const CHANGES_SHOWN = 20;

const outcome = ({
  status,
  error,
}: {
  status: number | null;
  error?: string | null | undefined;
}): Content => [
  badge(String(status ?? "no reply"), error || status === null || status >= 400 ? "bad" : "good"),
  error && ` ${error}`,
];

export const eventTable = (list: RowOf<typeof events>[]): Content =>
  table(list, [
    ["Position", ({ position }) => link(`/events/${position}`, position)],
    ["What", ({ type, kind }) => spelled(kind ?? type)],
    [
      "Request",
      ({ method, path }) => path && html`<span class="path">${method} ${shortened(path, 90)}</span>`,
      "fill wide",
    ],
    ["Status", (row) => row.type === "fetch" && outcome(row)],
    ["Recorded", ({ recorded_at }) => ago(recorded_at)],
  ]);

export const eventList: PageMaker = async (visit) => {
  const { ask, given, url } = visit;
  const failed = given("show") === "failed" || undefined;
  const answer = await ask(events, { run: given("run"), failed, cursor: given("cursor"), limit: 50 });
  const kinds = choicesOf(url, "show", [
    ["all", "All"],
    ["failed", "Failed fetches"],
  ]);
  const nothing = failed
    ? empty("No fetch failed", "GitLab answered every request.")
    : empty("The log is empty", "Every request of a `labbook sync` is recorded here, with its reply.");
  return auditList(visit, "/events", [
    panel(ofRun(visit, "Log events"), eventTable(answer.data) || nothing, kinds),
    pager(url, answer, answer.data.length),
  ]);
};

export const eventPage: PageMaker = async ({ ask, params }) => {
  const { data: found, meta } = await ask(event, { position: params.position });
  const { position, type, body } = found;
  const following = await ask(changes, { after: position - 1, limit: CHANGES_SHOWN + 1 });
  const shown = following.data.filter((row) => row.position === position);
  const fetch = type === "fetch" ? (found.data as Fetch) : undefined;
  const whole = `/v1/events/${position}`;
  const title = `${fetch ? "Fetch" : "Log event"} ${position}`;
  const steps = html`<nav class="pager" aria-label="Log events">
    ${position > 1 && html`<a class="button" rel="prev" href="/events/${position - 1}">← Previous</a>`}
    ${position < meta.position && html`<a class="button" rel="next" href="/events/${position + 1}">Next →</a>`}
  </nav>`;
  const summary = {
    Request: fetch && html`<span class="path">${fetch.request.method} ${fetch.request.path}</span>`,
    Status: fetch && [outcome(fetch), ` in ${formatDuration(fetch.duration_ms)}`],
    "Left out": fetch?.omitted?.join(", "),
    Hash: html`<span class="path">${found.hash}</span>`,
    "Body digest": found.body_digest && html`<span class="path">${found.body_digest}</span>`,
  };
  const noBody = fetch?.unchanged
    ? "The log already held all that this reply said, so only its digest was recorded."
    : "None was recorded.";
  const caused = shown
    .slice(0, CHANGES_SHOWN)
    .map((row) => changeEntry(row, false, [refLink(row.ref, row.note_id)]));
  return {
    title,
    body: html`${heading(title, separated([spelled(fetch?.subject.kind ?? type), runLink(found.run), exactly(found.recorded_at)]), steps)}
      <div class="panel">${padded(facts(summary, "pairs"))}</div>
      ${fetch && panel("GitLab's reply", body === null ? empty("No body", noBody) : jsonBlock(body, whole), link(whole, "As JSON"))}
      ${panel(fetch ? "The request and the headers" : "What it says", jsonBlock(found.data, whole))}
      ${caused.length > 0 && panel(shown.length > CHANGES_SHOWN ? `The first ${CHANGES_SHOWN} changes that it showed` : "The changes that it showed", rows(caused))}`,
  };
};
