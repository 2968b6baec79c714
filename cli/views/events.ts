import { formatDuration } from "../../base/duration.ts";
import type { events } from "../../queries/audit/events.ts";
import type { Screen } from "../output/screen.ts";
import { ago, type DataOf, spaced, table, type ViewOf, words } from "./kit/index.ts";

type Row = DataOf<typeof events>[number];

function subject({ project_path, item_type, iids }: Row): string {
  const [first] = iids;
  const project = project_path?.split("/").at(-1) ?? "";
  if (first === undefined) return project;
  return spaced(
    `${project}${item_type === "merge_request" ? "!" : "#"}${first}`,
    iids.length > 1 && `+${iids.length - 1}`,
  );
}

function outcome({ status, error, unchanged }: Row, { style }: Screen): string {
  if (error !== null || (status ?? 0) >= 400)
    return style.red(spaced(status !== null && String(status), error));
  return status === null ? "" : spaced(style.green(String(status)), unchanged && style.dim("same"));
}

export const view: ViewOf<typeof events> = (rows, screen) =>
  table(
    rows,
    [
      { title: "pos", cell: ({ position }) => String(position), tone: "cyan" },
      { title: "run", cell: ({ run }) => run !== null && String(run), drop: 2 },
      { title: "what", cell: ({ type, kind }) => (kind ? `${type} ${words(kind)}` : type), min: 18 },
      { title: "about", cell: subject, min: 16 },
      { title: "reply", cell: (row) => outcome(row, screen), min: 8 },
      {
        title: "took",
        cell: ({ duration_ms }) => duration_ms !== null && formatDuration(duration_ms),
        tone: "dim",
        drop: 3,
      },
      { title: "recorded", cell: ({ recorded_at }) => ago(recorded_at, screen), tone: "dim", drop: 1 },
      { title: "request", cell: ({ method, path }) => spaced(method, path), tone: "dim", min: 36, drop: 4 },
    ],
    screen,
  );
