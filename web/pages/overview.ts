import { deadLetters } from "../../queries/audit/dead-letters.ts";
import { runs } from "../../queries/audit/runs.ts";
import { counts } from "../../queries/records/counts.ts";
import { status } from "../../queries/records/status.ts";
import { runsChart } from "../figures/runs-chart.ts";
import { badge, empty, facts, heading, notice, padded, panel, type Tone, table } from "../kit/blocks.ts";
import { ago, counted, number, spelled } from "../kit/format.ts";
import { type Content, html, sentence, separated } from "../kit/html.ts";
import { address, fetchLink, LISTS, link, outward, person, term } from "../kit/links.ts";
import type { DataOf, PageMaker, Visit } from "../visit.ts";

type Status = DataOf<typeof status>;
type Project = Status["projects"][number];

const CHARTED_RUNS = 30;

function verdict({ off, blocked, pending, fresh_as_of }: Project["kinds"][number]): [string, Tone] {
  if (off) return ["off", "plain"];
  if (blocked !== null) return ["blocked", "bad"];
  if (pending > 0) return [`${number(pending)} to fetch`, "warn"];
  return fresh_as_of ? ["complete", "good"] : ["not synced yet", "warn"];
}

function coverage({ path, kinds, open_swept_at, all_swept_at, sweep_pending }: Project): Content {
  const wanted = kinds.filter(({ off }) => !off);
  const complete = wanted.filter((kind) => verdict(kind)[1] === "good");
  // A project is as fresh as its stalest kind.
  const [oldest] = wanted.map(({ fresh_as_of }) => fresh_as_of ?? "").sort();
  const filter = term("project", path);
  return html`<details class="coverage"${complete.length < wanted.length && html` open`}>
    <summary><strong>${path}</strong>
      <span class="details">${oldest ? ["fresh as of ", ago(oldest)] : "not fully synced"}</span>
      <span class="kinds" aria-hidden="true">${kinds.map((kind) => html`<span class="${verdict(kind)[1]}"></span>`)}</span>
      <span class="details">${complete.length} of ${wanted.length} complete</span>
    </summary>
    <p class="padded details">${separated([
      link(address(LISTS.issue, { filter }), "Issues"),
      link(address(LISTS.merge_request, { filter }), "Merge requests"),
      open_swept_at && ["open items read again ", ago(open_swept_at)],
      all_swept_at && ["all items ", ago(all_swept_at)],
      sweep_pending > 0 && `${number(sweep_pending)} due`,
    ])}</p>
    ${table(kinds, [
      ["Kind", ({ kind }) => spelled(kind)],
      ["Coverage", (kind) => [badge(...verdict(kind)), " ", kind.blocked]],
      ["Fresh as of", ({ fresh_as_of }) => ago(fresh_as_of)],
    ])}
  </details>`;
}

function tiles({ last_run, position }: Status, totals: DataOf<typeof counts>): Content {
  const tile = (value: Content, note: Content) => html`${value}<small>${note}</small>`;
  const open = (list: string, tally: Record<string, number> | undefined) =>
    tally &&
    tile(
      link(address(list, { filter: "state:opened" }), number(tally.opened ?? 0)),
      `of ${number(tally.total ?? 0)}`,
    );
  return facts(
    {
      "Open issues": open(LISTS.issue, totals.issues),
      "Open merge requests": open(LISTS.merge_request, totals.merge_requests),
      Comments:
        totals.notes &&
        tile(number(totals.notes.user ?? 0), `and ${counted(totals.notes.system ?? 0, "system note")}`),
      "Log events": tile(number(position), "recorded and chained"),
      "Last run":
        last_run && tile(link(`/runs/${last_run.id}`, ago(last_run.started_at)), badge(last_run.status)),
    },
    "tiles",
  );
}

async function unreadable(visit: Visit): Promise<Content> {
  const answer = await visit.askIfAble(deadLetters, { limit: 10 });
  return (
    answer &&
    panel(
      "The latest payloads that could not be read",
      table(answer.data, [
        ["What", (row) => separated([spelled(row.kind), row.ref ?? row.project_path])],
        ["Why", ({ reason }) => reason, "fill"],
        ["Payload", ({ position }) => fetchLink(position)],
      ]),
    )
  );
}

function projectionLag({ projections }: Status, head: number): Content {
  const lagOf = ({ position }: { position: number }) => Math.max(0, head - position);
  return panel(
    "Projections",
    table(projections, [
      ["Name", ({ name }) => spelled(name)],
      ["Position", ({ position }) => number(position), "number"],
      [
        "Lag",
        (row) => (lagOf(row) > 0 ? badge(`${number(lagOf(row))} behind`, "warn") : badge("none", "good")),
        "number",
      ],
    ]) || empty("No tables yet", "They are built from the log after the first sync."),
    `log at ${number(head)}`,
  );
}

export const overview: PageMaker = async (visit) => {
  const { data, meta } = await visit.ask(status);
  const { projects, problems, gitlab_url, viewer } = data;
  const recent = await visit.askIfAble(runs, { limit: CHARTED_RUNS });
  const totals: DataOf<typeof counts> = {};
  // Counting all kinds would walk every reference too.
  for (const kind of projects.length > 0 ? ["issues", "merge_requests", "notes"] : []) {
    Object.assign(totals, (await visit.askIfAble(counts, { kind }))?.data);
  }
  const lead = gitlab_url && [
    `${counted(projects.length, "project")} from `,
    outward(gitlab_url, gitlab_url.replace(/^\w+:\/\//, "")),
    viewer && [", as ", person(viewer), " sees them"],
  ];
  const noProjects = visit.seesAll
    ? empty(
        "Nothing is mirrored yet",
        "Set `GITLAB_URL` and `GITLAB_TOKEN`, run `labbook sync group/project`, and reload this page. `labbook demo` shows an invented team.",
      )
    : empty("No project is in reach", "Your token is limited to projects that this mirror does not have.");
  const chart = recent?.data[0]
    ? padded(runsChart(recent.data))
    : empty("No runs yet", "Each `labbook sync` will show here.");
  const health = data.healthy ? badge("healthy", "good") : badge(counted(problems.length, "problem"), "warn");
  const body = html`${heading(["Overview ", health], lead)}
    ${!data.healthy && notice("warn", html`<strong>Problems</strong><ul>${problems.map((each) => html`<li>${sentence(each)}</li>`)}</ul>`)}
    ${projects.length > 0 && tiles(data, totals)}
    <div class="columns"><div class="stack">
      ${panel("Freshness and coverage", projects.length > 0 ? projects.map(coverage) : noProjects)}
      ${recent && panel("Recent runs", chart, link("/runs", "All runs"))}
      ${data.dead_letters > 0 && (await unreadable(visit))}
    </div>${projectionLag(data, meta.position + meta.lag)}</div>`;
  return { title: "Overview", body };
};
