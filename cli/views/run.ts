import { formatDuration } from "../../base/duration.ts";
import type { run } from "../../queries/audit/runs.ts";
import type { Screen } from "../output/screen.ts";
import {
  bullets,
  type DataOf,
  dotted,
  fields,
  moment,
  number,
  paragraphs,
  people,
  plural,
  refTable,
  section,
  spaced,
  state,
  type ViewOf,
  words,
  wrap,
} from "./kit/index.ts";

const itemList = (items: DataOf<typeof run>["items"], screen: Screen) =>
  refTable(
    items,
    [
      { title: "change", cell: ({ change }) => state(change, screen) },
      { title: "title", cell: ({ title }) => title, min: 20 },
      { title: "pos", cell: ({ position }) => String(position), tone: "dim", drop: 1 },
    ],
    screen,
  );

export const view: ViewOf<typeof run> = (data, screen) => {
  const { style, width } = screen;
  const problems = data.problems.map(({ project, kind, message }) =>
    spaced(style.cyan(dotted(project, kind && words(kind))), message),
  );
  const stages = Object.entries(data.stages).sort(([, a], [, b]) => b - a);
  return paragraphs(
    wrap(
      dotted(style.bold(`Run ${data.id}`), state(data.status, screen), spaced(data.command, ...data.targets)),
      width,
    ),
    fields(
      [
        ["Started", moment(data.started_at, screen)],
        ["Trigger", data.trigger],
        ["Token of", people(data.viewer)],
        [
          "Took",
          dotted(
            formatDuration(data.duration_ms),
            data.rate_limited_ms > 0 && `${formatDuration(data.rate_limited_ms)} waiting for the rate limit`,
          ),
        ],
        [
          "Requests",
          dotted(
            number(data.requests),
            data.retries > 0 && plural(data.retries, "retry", "retries"),
            data.failed_requests > 0 && style.red(`${number(data.failed_requests)} failed`),
          ),
        ],
        [
          "Items",
          dotted(
            `${number(data.created)} new`,
            `${number(data.changed)} changed`,
            `${number(data.gone)} gone`,
          ),
        ],
        ["Log positions", `${data.first_position} to ${data.last_position}`],
      ],
      screen,
    ),
    section("Stages", screen, (inner) =>
      fields(
        stages.map(([name, ms]) => [words(name), formatDuration(ms)]),
        inner,
      ),
    ),
    section("Problems", screen, (inner) => bullets(problems, inner)),
    section("Warnings", screen, (inner) => bullets(data.warnings, inner)),
    section("Items", screen, (inner) => itemList(data.items, inner)),
    wrap(style.dim(`labbook events --run ${data.id} lists what it fetched.`), width),
  );
};
