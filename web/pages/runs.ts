import { formatDuration } from "../../base/duration.ts";
import { events } from "../../queries/audit/events.ts";
import { run, runs } from "../../queries/audit/runs.ts";
import { runsChart } from "../figures/runs-chart.ts";
import {
  badge,
  bar,
  empty,
  facts,
  heading,
  notice,
  padded,
  pager,
  panel,
  rows,
  table,
} from "../kit/blocks.ts";
import { ago, exactly, number, spelled } from "../kit/format.ts";
import { type Content, html, sentence, separated } from "../kit/html.ts";
import { entry, titleLink } from "../kit/items.ts";
import { address, fetchLink, itemAddress, link, person, runLink } from "../kit/links.ts";
import type { DataOf, PageMaker } from "../visit.ts";
import { auditList } from "./audit-frame.ts";
import { eventTable } from "./events.ts";

type Run = DataOf<typeof run>;

export const runList: PageMaker = async (visit) => {
  const answer = await visit.ask(runs, { cursor: visit.given("cursor"), limit: 30, total: true });
  const list = table(answer.data, [
    ["Run", ({ id }) => runLink(id), "tight"],
    ["Status", ({ status }) => badge(status)],
    ["Started", ({ started_at }) => ago(started_at)],
    ["Command", ({ command, trigger }) => `${command} (${trigger})`, "wide"],
    ["Took", ({ duration_ms }) => formatDuration(duration_ms), "number wide"],
    ["Requests", ({ requests }) => number(requests), "number"],
    ["New", ({ created }) => number(created), "number wide"],
    ["Changed", ({ changed }) => number(changed), "number wide"],
    ["Gone", ({ gone }) => number(gone), "number wide"],
  ]);
  return auditList(visit, "/runs", [
    list && html`<div class="panel">${padded(runsChart(answer.data))}</div>`,
    panel("Runs", list || empty("No runs yet", "Run `labbook sync group/project`, and it shows here.")),
    pager(visit.url, answer, answer.data.length),
  ]);
};

function stages({ stages }: Run): Content {
  const longest = Math.max(0, ...Object.values(stages));
  return (
    table(Object.entries(stages), [
      ["Stage", ([name]) => spelled(name)],
      ["Share", ([, ms]) => bar(ms, longest), "fill"],
      ["Took", ([, ms]) => formatDuration(ms), "number"],
    ]) || empty("No stages", "A run records them when it ends.")
  );
}

function changedItems({ items }: Run): Content {
  const list = items.map(({ ref, title, change, position }) =>
    entry({
      title: titleLink(ref, title),
      details: [ref, link(itemAddress(ref, { tab: "history", show: "all" }), "History"), fetchLink(position)],
      aside: badge(change),
    }),
  );
  return rows(list) || empty("Nothing changed", "This run found no item that was new, changed or gone.");
}

export const runPage: PageMaker = async ({ ask, params }) => {
  const { data } = await ask(run, { id: params.id });
  const { id, problems, warnings } = data;
  const failed = await ask(events, { run: id, failed: true, direction: "asc" });
  const lead = separated([
    [data.command, ...data.targets].join(" "),
    `started by ${data.trigger}`,
    exactly(data.started_at),
    data.viewer && ["as ", person(data.viewer)],
  ]);
  const figures = {
    Took: formatDuration(data.duration_ms),
    Requests: html`${link(address("/events", { run: id }), number(data.requests))}<small>${number(data.failed_requests)} failed, ${number(data.retries)} retried</small>`,
    "Rate limited": data.rate_limited_ms > 0 && formatDuration(data.rate_limited_ms),
    New: number(data.created),
    Changed: number(data.changed),
    Gone: number(data.gone),
  };
  const body = html`${heading([`Run ${id} `, badge(data.status)], lead, html`<a class="button" href="${address("/events", { run: id })}">Log events</a>`)}
    ${problems.map(({ code, message, project, kind }) =>
      notice("bad", html`<strong>${separated([code, project, kind])}</strong> ${sentence(message)}`),
    )}
    ${warnings.map((each) => notice("warn", sentence(each)))}
    ${facts(figures, "tiles")}
    ${failed.data.length > 0 && panel("Failed requests", eventTable(failed.data), link(address("/events", { run: id, show: "failed" }), "All of them"))}
    <div class="columns">
      ${panel("Changed items", changedItems(data), link(address("/changes", { run: id }), "Every change"))}
      ${panel("Stages", stages(data))}
    </div>`;
  return { title: `Run ${id}`, body };
};
