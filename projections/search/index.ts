import type { Listing } from "../../gitlab/facts.ts";
import { itemColumns, type Projection } from "../projection.ts";
import type { Store } from "../store.ts";
import { analyse } from "./postings.ts";
import { createPostingsWriter } from "./postings-writer.ts";
import { digestOfText, documents, postings, totals, wholeText } from "./tables.ts";

interface Text {
  note_id: number;
  internal: boolean;
  title: string;
  body: string;
}

type Owner = ReturnType<typeof itemColumns>;

/** Brings an item's documents of one kind, their postings and the totals in line with a listing. */
function index(store: Store, position: number, owner: Owner, kind: string, listing: Listing<Text>): void {
  const writer = store.writer(createPostingsWriter);
  const scope = { project_id: owner.project_id, kind };
  const current = store.watch(totals, scope);
  const sums = { ...scope, documents: 0, words: 0, numbered: 0 };

  store.update(documents, owner, (rows) => {
    Object.assign(sums, current()[0]);
    const texts = new Map(
      listing.entries.map((text) => {
        const whole = wholeText(text.title, text.body);
        return [text.note_id, { ...text, digest: whole === "" ? undefined : digestOfText(whole) }];
      }),
    );
    const kept: typeof rows = [];
    for (const row of rows) {
      const text = texts.get(row.note_id);
      if (row.kind !== kind || (!text && !listing.complete)) {
        kept.push(row);
      } else if (text?.digest === row.digest) {
        kept.push({ ...row, internal: text.internal });
        texts.delete(row.note_id);
      } else {
        writer.remove(row, position);
        sums.documents--;
        sums.words -= row.words;
      }
    }
    for (const { note_id, internal, title, body, digest } of texts.values()) {
      if (digest === undefined) continue;
      const analysis = analyse(title, body);
      const { words } = analysis;
      const number = sums.numbered++;
      const shards = writer.add({ ...scope, number }, analysis, position);
      kept.push({ ...owner, note_id, internal, kind, number, words, digest, shards });
      sums.documents++;
      sums.words += words;
    }
    return kept;
  });
  store.update(totals, scope, () => (sums.numbered > 0 ? [sums] : []));
}

const NOTHING = { entries: [], complete: true };

const searchProjection: Projection = {
  name: "search",
  version: 1,
  tables: [documents, totals, postings],
  background: true,
  project({ event, facts }, store) {
    if (event.type === "items_gone") {
      const { project_id, item_type, items } = event.data;
      for (const { id } of items) {
        for (const kind of [item_type, "note"])
          index(store, event.position, { project_id, item_type, item_id: id }, kind, NOTHING);
      }
    }
    for (const fact of facts) {
      if (fact.kind === "item") {
        const text = {
          note_id: 0,
          internal: false,
          title: fact.item.title,
          body: fact.item.description ?? "",
        };
        index(store, event.position, itemColumns(fact.of), fact.of.type, { entries: [text], complete: true });
      } else if (fact.kind === "discussions") {
        const entries = fact.entries
          .flatMap(({ notes }) => notes.filter(({ system }) => !system))
          .map(({ id, internal, body }) => ({ note_id: id, internal, title: "", body }));
        index(store, event.position, itemColumns(fact.of), "note", { entries, complete: fact.complete });
      }
    }
  },
};

export const SEARCH_PROJECTIONS: Projection[] = [searchProjection];
