import { ITEM_COLUMNS, ITEM_SCOPE, itemColumns, type Projection } from "../projection.ts";
import { defineTable } from "../table.ts";

const resourceEvents = defineTable({
  name: "resource_events",
  summary:
    "State, label and milestone events. `action` is closed, reopened, merged, add or remove. A deleted label or user is null.",
  columns: {
    ...ITEM_COLUMNS,
    kind: "text",
    id: "bigint",
    user_id: "bigint?",
    created_at: "timestamptz",
    action: "text?",
    label_id: "bigint?",
    label: "text?",
    milestone_id: "bigint?",
    milestone: "text?",
    source_commit: "text?",
    source_merge_request_id: "bigint?",
  },
  scope: [...ITEM_SCOPE, "kind"],
  identity: ["id"],
});

const KINDS = { state_events: "state", label_events: "label", milestone_events: "milestone" };

export const resourceEventsProjection: Projection = {
  name: "resource_events",
  version: 1,
  tables: [resourceEvents],
  project({ facts }, store) {
    for (const fact of facts) {
      if (fact.kind !== "state_events" && fact.kind !== "label_events" && fact.kind !== "milestone_events")
        continue;
      const scope = Object.assign(itemColumns(fact.of), { kind: KINDS[fact.kind] });
      const entries = fact.entries.map((event) => ({
        project_id: scope.project_id,
        item_type: scope.item_type,
        item_id: scope.item_id,
        kind: scope.kind,
        id: event.id,
        created_at: event.created_at,
        source_commit: event.source_commit,
        source_merge_request_id: event.source_merge_request_id,
        user_id: event.user?.id ?? null,
        // A milestone event has a `state` too: the item's.
        action: fact.kind === "state_events" ? event.state : event.action,
        label_id: event.label?.id ?? null,
        label: event.label?.name ?? null,
        milestone_id: event.milestone?.id ?? null,
        milestone: event.milestone?.title ?? null,
      }));
      store.list(resourceEvents, scope, { entries, complete: fact.complete });
    }
  },
};
