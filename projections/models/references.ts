import type { Fact } from "../../gitlab/facts.ts";
import type { ItemKey } from "../../gitlab/fields.ts";
import { ITEM_COLUMNS, ITEM_SCOPE, itemColumns, type Projection } from "../projection.ts";
import { defineTable, type RowOf } from "../table.ts";
import { type Evidence, inChildren, inItem, type Surroundings } from "./reference-evidence.ts";

/**
 * The other end is kept as the payload named it: by project id or path and iid, or by item id alone.
 * Queries resolve it, so a reference into a project that is synced or renamed later needs no new row.
 */
const evidence = defineTable({
  name: "reference_evidence",
  summary: "Each sign of a reference, on the item whose payload gave it. `role` says which end that item is.",
  columns: {
    ...ITEM_COLUMNS,
    iid: "bigint",
    origin: "text",
    sign: "text",
    type: "text",
    method: "text",
    role: "text",
    other_type: "text",
    other_project_id: "bigint?",
    other_path: "text?",
    other_iid: "bigint?",
    other_id: "bigint?",
    note_id: "bigint?",
    internal: "boolean",
  },
  scope: [...ITEM_SCOPE, "origin"],
  identity: ["sign"],
  indexes: ["(other_type, other_iid)", "(other_type, other_id) where other_id is not null"],
});

const places = defineTable({
  name: "reference_places",
  summary: "What references are read against: each project's path, default branch and host.",
  columns: { id: "bigint", path: "text", default_branch: "text?", base_url: "text?" },
  scope: ["id"],
  identity: [],
});

/** Its row in `reference_places` holds the URL at which the instance was reached. */
const INSTANCE = { id: 0 };

function toRow(
  of: ItemKey,
  origin: string,
  { other, note, type, role, method }: Evidence,
): RowOf<typeof evidence>[] {
  const named = "iid" in other ? other : undefined;
  if (named?.projectId === of.projectId && named.type === of.type && named.iid === of.iid) return [];
  const row = {
    project_id: of.projectId,
    item_type: of.type,
    item_id: of.id,
    iid: of.iid,
    origin,
    sign: "",
    type,
    method,
    role,
    other_type: other.type,
    other_project_id: named?.projectId ?? null,
    other_path: named?.projectPath?.slice(0, 600) ?? null,
    other_iid: named?.iid ?? null,
    other_id: "id" in other ? other.id : null,
    note_id: note?.id ?? null,
    internal: note?.internal ?? false,
  };
  const end = [
    row.other_type,
    row.other_project_id,
    row.other_path,
    row.other_iid,
    row.other_id,
    row.note_id,
  ];
  row.sign = [type, role, ...end].join(" ");
  return [row];
}

function finderFor(fact: Fact): ((around: Surroundings) => Evidence[]) | undefined {
  switch (fact.kind) {
    case "item":
      return (around) => inItem(fact.item, around);
    case "discussions":
    case "links":
    case "closes":
    case "state_events":
      return (around) => inChildren(fact, around);
    default:
      return undefined;
  }
}

export const referencesProjection: Projection = {
  name: "references",
  version: 1,
  tables: [evidence, places],
  project({ event, facts }, store) {
    if (event.type === "run_identified") {
      store.put(places, { ...INSTANCE, path: "", default_branch: null, base_url: event.data.gitlab_url });
    }
    for (const fact of facts) {
      if (fact.kind === "project") {
        const { web_url, path } = fact.project;
        const hasBase = web_url?.toLowerCase().endsWith(`/${path.toLowerCase()}`);
        store.put(places, {
          ...fact.project,
          base_url: (hasBase && web_url?.slice(0, -path.length - 1)) || null,
        });
      }
      const find = finderFor(fact);
      if (!find || !("of" in fact) || !fact.of) continue;
      const { of } = fact;
      const instance = store.watch(places, INSTANCE);
      const project = store.watch(places, { id: of.projectId });
      store.update(evidence, Object.assign(itemColumns(of), { origin: fact.kind }), (known) => {
        const [place] = project();
        const found = find({
          of,
          projectPath: place?.path ?? "",
          defaultBranch: place?.default_branch ?? null,
          baseUrls: [place?.base_url, instance()[0]?.base_url].filter((url) => typeof url === "string"),
        }).flatMap((each) => toRow(of, fact.kind, each));
        return "complete" in fact && !fact.complete ? [...known, ...found] : found;
      });
    }
  },
};
