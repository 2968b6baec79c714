/** Counts how a run's replies differ from what the log held. */
import { type ItemType, sigilOf } from "../gitlab/fields.ts";
import type { Difference, Ledger } from "./ledger/ledger.ts";

export type ItemResult = "created" | "changed" | "gone";

export function createTally(keepsDifferences: boolean) {
  const byProject = new Map<number | null, Map<string, ItemResult>>();
  const differences: Difference[] = [];
  const keyOf = (type: ItemType, iid: number) => sigilOf(type) + iid;

  function counts(projectId?: number): Record<ItemResult, number> {
    const total = { created: 0, changed: 0, gone: 0 };
    for (const [id, items] of byProject) {
      if (projectId === undefined || id === projectId) for (const result of items.values()) total[result]++;
    }
    return total;
  }

  return {
    counts,
    report(difference: Difference): void {
      const { projectId, item, kind, change } = difference;
      const items = byProject.get(projectId) ?? new Map<string, ItemResult>();
      byProject.set(projectId, items);
      const key = item && keyOf(item.type, item.iid);
      const isPartOfNewItem = key && items.get(key) === "created" && change !== "gone";
      if (isPartOfNewItem) return;
      if (keepsDifferences) differences.push(difference);
      if (key)
        items.set(
          key,
          change === "gone" ? "gone" : kind === "item" && change === "missing" ? "created" : "changed",
        );
    },
    resultOf: (projectId: number, type: ItemType, iid: number) =>
      byProject.get(projectId)?.get(keyOf(type, iid)),
    differences: (ledger: Ledger) =>
      differences
        .map(({ projectId, item, kind, change }) => {
          const project = ledger.projects[projectId ?? 0]?.path ?? null;
          return { project, ref: item ? project + keyOf(item.type, item.iid) : null, kind, change };
        })
        .sort((a, b) =>
          `${a.ref ?? a.project} ${a.kind}`.localeCompare(`${b.ref ?? b.project} ${b.kind}`, "en", {
            numeric: true,
          }),
        ),
  };
}

export type Tally = ReturnType<typeof createTally>;
