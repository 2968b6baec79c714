import type { status } from "../../queries/records/status.ts";
import type { Screen } from "../output/screen.ts";
import {
  ago,
  bullets,
  type DataOf,
  dotted,
  fields,
  lines,
  number,
  paragraphs,
  people,
  plural,
  state,
  table,
  type ViewOf,
  words,
} from "./kit/index.ts";

type Status = DataOf<typeof status>;
type Kind = Status["projects"][number]["kinds"][number];

/** The age of the stalest kind that can be fetched. */
function freshness(kinds: Kind[], screen: Screen): string {
  const times = kinds
    .filter(({ off, blocked }) => !off && blocked === null)
    .map(({ fresh_as_of }) => fresh_as_of);
  return times.includes(null) ? screen.style.yellow("not yet") : ago(times.sort()[0], screen);
}

const named = (kinds: Kind[]) => kinds.map(({ kind }) => words(kind)).join(", ");

function projectTable({ projects }: Status, screen: Screen): string {
  return table(
    projects,
    [
      { title: "project", cell: ({ path }) => path, tone: "cyan" },
      { title: "synced", cell: ({ kinds }) => freshness(kinds, screen) },
      {
        title: "to fetch",
        cell: ({ kinds }) => kinds.reduce((sum, { pending }) => sum + pending, 0) || null,
        tone: "yellow",
      },
      { title: "dead letters", cell: ({ dead_letters }) => dead_letters || null, tone: "red", drop: 1 },
      {
        title: "blocked",
        cell: ({ kinds }) => named(kinds.filter(({ blocked }) => blocked)),
        tone: "red",
        min: 12,
        drop: 2,
      },
      {
        title: "off",
        cell: ({ kinds }) => named(kinds.filter(({ off }) => off)),
        tone: "dim",
        min: 12,
        drop: 3,
      },
      { title: "open swept", cell: ({ open_swept_at }) => ago(open_swept_at, screen), tone: "dim", drop: 4 },
      { title: "all swept", cell: ({ all_swept_at }) => ago(all_swept_at, screen), tone: "dim", drop: 4 },
    ],
    screen,
  );
}

export const view: ViewOf<typeof status> = (data, screen) => {
  const { style } = screen;
  const { last_run: run, problems } = data;
  const behind = data.projections.filter(({ position }) => position < data.position);
  const verdict = data.healthy ? style.green("Healthy") : style.red(plural(problems.length, "problem"));
  return paragraphs(
    lines(style.bold(verdict), bullets(problems, screen)),
    fields(
      [
        ["GitLab", dotted(data.gitlab_url, data.viewer && `as ${people(data.viewer)}`)],
        ["Groups", data.groups.join(", ")],
        ["Log", plural(data.position, "event")],
        ["Behind", behind.map(({ name, position }) => `${name} at ${number(position)}`).join(", ")],
        [
          "Last run",
          run &&
            dotted(
              String(run.id),
              state(run.status, screen),
              ago(run.started_at, screen),
              plural(run.requests, "request"),
            ),
        ],
        ["Todos synced", data.todos && freshness([data.todos], screen)],
      ],
      screen,
    ),
    projectTable(data, screen),
  );
};
