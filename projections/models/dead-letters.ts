import type { ItemKey } from "../../gitlab/fields.ts";
import type { Projection } from "../projection.ts";
import { defineTable, type RowOf } from "../table.ts";

const deadLetters = defineTable({
  name: "dead_letters",
  summary: "Payloads that could not be read, until their listing is read cleanly. Project 0 is the account.",
  columns: {
    project_id: "bigint",
    listing: "text",
    entry_id: "text",
    kind: "text",
    item_type: "text?",
    iid: "bigint?",
    reason: "text",
    fetch_position: "bigint",
  },
  scope: ["project_id"],
  identity: ["listing", "entry_id"],
});

type Letter = RowOf<typeof deadLetters>;

const listingOf = (kind: string, of: ItemKey | null) => (of ? `${kind} ${of.type} ${of.id}` : kind);

export const deadLettersProjection: Projection = {
  name: "dead_letters",
  version: 1,
  tables: [deadLetters],
  project({ event, pages, facts }, store) {
    if (event.type !== "fetch" || event.data.audit_only) return;
    const { subject, walk } = event.data;
    const project_id = subject.project_id ?? 0;
    const clean = new Set<string>();
    const letters: Letter[] = [];

    // The cursor stays before an unreadable item, so a pass that is not held has read that item.
    if (walk?.done && !walk.held && walk.scope !== "open") clean.add(subject.item_type ?? "");
    for (const fact of facts) {
      if ("complete" in fact && fact.complete) clean.add(listingOf(fact.kind, "of" in fact ? fact.of : null));
      if (fact.kind === "project" || fact.kind === "viewer") clean.add(subject.kind);
      if (fact.kind !== "unreadable") continue;
      letters.push({
        project_id,
        listing: listingOf(fact.about, fact.of),
        entry_id: fact.id ?? "",
        kind: fact.about,
        item_type: fact.of?.type ?? null,
        iid: fact.of?.iid ?? null,
        reason: fact.reason,
        fetch_position: (pages[fact.page] ?? event).position,
      });
    }
    if (clean.size === 0 && letters.length === 0) return;
    store.update(deadLetters, { project_id }, (known) => [
      ...known.filter((letter) => !clean.has(letter.listing)),
      ...letters,
    ]);
  },
};
