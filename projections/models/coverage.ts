import { storable } from "../../gitlab/fields.ts";
import type { KindCoverage, KnownEvent } from "../../log/events.ts";
import type { Projection } from "../projection.ts";
import { defineTable, type RowOf } from "../table.ts";

const mirror = defineTable({
  name: "mirror",
  summary: "One row: the log's id, its GitLab, whose token it uses, and the groups that it follows.",
  columns: {
    log_id: "text",
    gitlab_url: "text",
    viewer_id: "bigint?",
    viewer: "text?",
    groups: "text[]",
    wanted: "text[]",
  },
  scope: [],
  identity: [],
});

const coverage = defineTable({
  name: "coverage",
  summary:
    "By project and kind: fresh as of when, items still to fetch, and what blocks it. Todos are project 0.",
  columns: {
    project_id: "bigint",
    kind: "text",
    fresh_as_of: "timestamptz?",
    pending: "bigint",
    blocked: "text?",
    off: "boolean",
  },
  scope: ["project_id"],
  identity: ["kind"],
});

const sweeps = defineTable({
  name: "sweeps",
  summary: "By project: since when every open item, and every item, has been read again with its threads.",
  columns: {
    project_id: "bigint",
    open_swept_at: "timestamptz?",
    all_swept_at: "timestamptz?",
    sweep_pending: "bigint",
  },
  scope: ["project_id"],
  identity: [],
});

type Mirror = RowOf<typeof mirror>;

function mirrorChange(event: KnownEvent): Partial<Mirror> | undefined {
  if (event.type === "scope_changed") {
    return { groups: event.data.groups.map(storable), wanted: event.data.wanted.map(storable) };
  }
  if (event.type !== "run_identified") return undefined;
  const { gitlab_url, viewer } = event.data;
  return { gitlab_url, viewer_id: viewer?.id ?? null, viewer: viewer?.username ?? null };
}

const coverageRow = (project_id: number, kind: string, { blocked, off = false, ...rest }: KindCoverage) => ({
  ...rest,
  project_id,
  kind,
  off,
  blocked: blocked === undefined ? null : storable(blocked),
});

export const coverageProjection: Projection = {
  name: "coverage",
  version: 1,
  tables: [mirror, coverage, sweeps],
  project({ event }, store) {
    if (event.type === "log_created") {
      store.put(mirror, { ...event.data, viewer_id: null, viewer: null, groups: [], wanted: [] });
    }
    const change = mirrorChange(event);
    if (change) store.update(mirror, {}, (rows) => rows.map((row) => ({ ...row, ...change })));
    if (event.type !== "coverage") return;
    for (const project of event.data.projects) {
      const entries = Object.entries(project.kinds).map(([kind, each]) =>
        coverageRow(project.project_id, kind, each),
      );
      store.list(coverage, project, { entries, complete: true });
      store.put(sweeps, project);
    }
    if (event.data.todos) store.put(coverage, coverageRow(0, "todos", event.data.todos));
  },
};
