import { formatDuration } from "../../base/duration.ts";
import type { runs } from "../../queries/audit/runs.ts";
import { ago, spaced, state, table, type ViewOf } from "./kit/index.ts";

export const view: ViewOf<typeof runs> = (rows, screen) =>
  table(
    rows,
    [
      { title: "run", cell: ({ id }) => String(id), tone: "cyan" },
      { title: "status", cell: ({ status }) => state(status, screen) },
      { title: "started", cell: ({ started_at }) => ago(started_at, screen) },
      { title: "took", cell: ({ duration_ms }) => formatDuration(duration_ms), drop: 2 },
      { title: "requests", cell: ({ requests }) => requests },
      { title: "failed", cell: ({ failed_requests }) => failed_requests || null, tone: "red", drop: 3 },
      { title: "new", cell: ({ created }) => created, drop: 1 },
      { title: "changed", cell: ({ changed }) => changed, drop: 1 },
      { title: "gone", cell: ({ gone }) => gone || null, drop: 1 },
      {
        title: "command",
        cell: ({ command, targets }) => spaced(command, ...targets),
        tone: "dim",
        min: 12,
        drop: 4,
      },
      { title: "trigger", cell: ({ trigger }) => trigger, tone: "dim", drop: 5 },
    ],
    screen,
  );
