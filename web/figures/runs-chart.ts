/** Requests and changes by run. Across it is laid out in percent, so that its text keeps its size on a phone. */
import type { runs } from "../../queries/audit/runs.ts";
import { counted, exactly, number } from "../kit/format.ts";
import { type Html, html } from "../kit/html.ts";
import type { RowOf } from "../visit.ts";

type Run = RowOf<typeof runs>;
type Series = { name: string; tone: string; of(run: Run): number };

/** Each band has its own scale, since a first sync finds a hundred items a request. */
const BANDS: { caption: string; series: Series[] }[] = [
  {
    caption: "Requests",
    series: [
      { name: "requests", tone: "requests", of: (run) => run.requests - run.failed_requests },
      { name: "failed requests", tone: "warn", of: (run) => run.failed_requests },
    ],
  },
  {
    caption: "Changes",
    series: [
      { name: "new", tone: "good", of: (run) => run.created },
      { name: "changed", tone: "info", of: (run) => run.changed },
      { name: "gone", tone: "bad", of: (run) => run.gone },
    ],
  },
];

const BAND = 116;
const TALLEST = 64;
const HEIGHT = BANDS.length * BAND + 10;
/** How many numbers fit side by side on a phone. */
const LABELS = 8;

const percent = (share: number) => `${(100 * share).toFixed(2)}%`;
const totalOf = (series: Series[], run: Run) => series.reduce((sum, { of }) => sum + of(run), 0);

export function runsChart(newestFirst: Run[]): Html {
  const list = newestFirst.toReversed();
  const slot = 1 / list.length;
  const width = Math.min(0.64 * slot, 0.08);
  const bands = BANDS.map((band, at) => ({
    ...band,
    floor: (at + 1) * BAND - 14,
    most: Math.max(...list.map((run) => totalOf(band.series, run))),
  }));

  function column(run: Run, at: number): Html {
    const middle = (at + 0.5) * slot;
    const label = (y: number, text: string) =>
      html`<text x="${percent(middle)}" y="${y}" text-anchor="middle">${text}</text>`;
    const bars = bands.map(({ series, floor, most }) => {
      let top = floor;
      const stack = series.map(({ tone, of }) => {
        if (of(run) <= 0) return null;
        const height = Math.max(2, Math.round((TALLEST * of(run)) / most));
        top -= height;
        return html`<rect class="${tone}" x="${percent(middle - width / 2)}" y="${top}" width="${percent(width)}" height="${height}" rx="1.5"/>`;
      });
      return [stack, list.length <= LABELS && label(top - 5, number(totalOf(series, run)))];
    });
    const said = `Run ${run.id}, ${run.status}, ${exactly(run.started_at)}: ${counted(run.requests, "request")}, ${run.created} new, ${run.changed} changed, ${run.gone} gone`;
    const isNamed = (list.length - 1 - at) % Math.ceil(list.length / LABELS) === 0;
    return html`<a href="/runs/${run.id}" aria-label="${said}"><title>${said}</title>
      <rect class="slot" x="${percent(at * slot)}" width="${percent(slot)}" height="${HEIGHT}" rx="6"/>
      ${bars}${isNamed && label(HEIGHT - 6, list.length <= LABELS / 2 ? `Run ${run.id}` : `${run.id}`)}</a>`;
  }

  const axes = bands.map(
    ({ caption, floor, most }) =>
      html`<text class="caption" y="${floor - BAND + 26}">${caption}</text>
        ${list.length > LABELS && html`<text x="100%" y="${floor - BAND + 26}" text-anchor="end">at most ${number(most)}</text>`}
        <line x2="100%" y1="${floor + 0.5}" y2="${floor + 0.5}"/>`,
  );
  const legend = BANDS.flatMap(({ series }) => series)
    .filter(({ of }) => list.some((run) => of(run) > 0))
    .map(({ name, tone }) => html`<span><span class="dot ${tone}"></span> ${name}</span>`);
  return html`<svg class="chart" height="${HEIGHT}" role="group" aria-label="Requests and changes of recent runs">${axes}${list.map(column)}</svg>
    <div class="legend details">${legend}</div>`;
}
