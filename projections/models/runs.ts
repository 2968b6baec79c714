import { storable } from "../../gitlab/fields.ts";
import type { FetchEvent, KnownEvent } from "../../log/events.ts";
import type { Projection } from "../projection.ts";
import { defineTable, type RowOf } from "../table.ts";

const runs = defineTable({
  name: "runs",
  summary:
    "Each time that a writer had the log. A run that was killed stays `running` until the next begins.",
  columns: {
    id: "bigint",
    command: "text",
    trigger: "text",
    targets: "text[]",
    viewer: "text?",
    status: "text",
    started_at: "timestamptz",
    finished_at: "timestamptz?",
    last_event_at: "timestamptz",
    first_position: "bigint",
    last_position: "bigint",
    requests: "bigint",
    retries: "bigint",
    failed_requests: "bigint",
    rate_limited_ms: "bigint",
    created: "bigint",
    changed: "bigint",
    gone: "bigint",
    stages: "jsonb",
    problems: "jsonb",
    warnings: "text[]",
  },
  scope: ["id"],
  identity: [],
});

const events = defineTable({
  name: "events",
  summary: "An index of the log, by `position`. The bodies stay in the log.",
  columns: {
    type: "text",
    run: "bigint?",
    recorded_at: "timestamptz",
    kind: "text?",
    project_id: "bigint?",
    item_type: "text?",
    iids: "bigint[]",
    method: "text?",
    path: "text?",
    status: "bigint?",
    error: "text?",
    duration_ms: "bigint?",
    unchanged: "boolean",
  },
  scope: [],
  identity: [],
  indexes: [
    "(position)",
    "(project_id, position)",
    "(position) where type <> 'fetch'",
    "(position) where error is not null or status >= 400",
  ],
  outlivesProject: true,
});

function indexRow(event: KnownEvent): RowOf<typeof events> {
  const fetch = event.type === "fetch" ? event.data : undefined;
  const gone = event.type === "items_gone" ? event.data : undefined;
  const about = fetch?.subject ?? gone;
  const { iid, iids } = fetch?.subject ?? { iids: gone?.items.map((item) => item.iid) };
  return {
    type: event.type,
    run: event.run,
    recorded_at: event.recorded_at,
    kind: fetch?.subject.kind ?? null,
    project_id: about?.project_id ?? null,
    item_type: about?.item_type ?? null,
    iids: iids ?? (iid ? [iid] : []),
    method: fetch?.request.method ?? null,
    path: fetch?.request.path ?? null,
    status: fetch?.status ?? null,
    error: fetch?.error === undefined ? null : storable(fetch.error),
    duration_ms: fetch?.duration_ms ?? null,
    unchanged: fetch?.unchanged !== undefined,
  };
}

type Run = RowOf<typeof runs>;

const storableJson = <T>(value: T): T =>
  JSON.parse(JSON.stringify(value, (_, each) => (typeof each === "string" ? storable(each) : each)));

function begin(
  id: number,
  { data, position, recorded_at }: Extract<KnownEvent, { type: "run_started" }>,
): Run {
  return {
    id,
    ...storableJson(data),
    viewer: null,
    status: "running",
    started_at: recorded_at,
    finished_at: null,
    last_event_at: recorded_at,
    first_position: position,
    last_position: position,
    requests: 0,
    retries: 0,
    failed_requests: 0,
    rate_limited_ms: 0,
    created: 0,
    changed: 0,
    gone: 0,
    stages: {},
    problems: [],
    warnings: [],
  };
}

function advance(run: Run, event: KnownEvent, pages: FetchEvent[]): Run {
  const next = { ...run, last_position: event.position, last_event_at: event.recorded_at };
  for (const { data } of pages) {
    next.requests++;
    if (data.attempt) next.retries++;
    if (data.error !== undefined || (data.status ?? 500) >= 400) next.failed_requests++;
  }
  if (event.type === "run_identified") next.viewer = event.data.viewer?.username ?? null;
  if (event.type !== "run_finished") return next;
  // The next writer closes a run that was killed, perhaps days later.
  const wasKilled = Object.keys(event.data.stages).length === 0;
  return {
    ...next,
    ...storableJson(event.data),
    finished_at: wasKilled ? run.last_event_at : event.recorded_at,
  };
}

export const runsProjection: Projection = {
  name: "runs",
  version: 1,
  tables: [runs, events],
  project({ event, pages }, store) {
    for (const each of pages.length > 0 ? pages : [event])
      store.append(events, indexRow(each), each.position);
    const id = event.run;
    if (id === null) return;
    if (event.type === "run_started") store.put(runs, begin(id, event));
    else store.update(runs, { id }, (rows) => rows.map((run) => advance(run, event, pages)));
  },
};
