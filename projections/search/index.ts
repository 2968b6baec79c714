import type { Listing } from "../../gitlab/facts.ts";
import { itemColumns, type Projection } from "../projection.ts";
import type { Store } from "../store.ts";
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
  const { project_id, item_type, item_id } = owner;
  const scope = { project_id, kind };
  const current = store.watch(totals, scope);
  let sums = { project_id, kind, documents: 0, words: 0, numbered: 0 };

  store.update(documents, { item_type, item_id, kind }, (rows) => {
    sums = { ...(current()[0] ?? sums) };
    const texts = new Map<number, { text: Text; digest: number | undefined }>();
    for (const text of listing.entries) {
      const whole = wholeText(text.title, text.body);
      texts.set(text.note_id, { text, digest: whole === "" ? undefined : digestOfText(whole) });
    }
    const kept: typeof rows = [];
    for (const row of rows) {
      const listed = texts.get(row.note_id);
      if (!listed && !listing.complete) {
        kept.push(row);
      } else if (listed?.digest === row.digest) {
        kept.push({ ...row, internal: listed.text.internal });
        texts.delete(row.note_id);
      } else {
        writer.remove(row, position);
        sums.documents--;
        sums.words -= row.words;
      }
    }
    for (const { text, digest } of texts.values()) {
      if (digest === undefined) continue;
      const { note_id, internal, title, body } = text;
      const number = sums.numbered++;
      const { shards, words } = writer.add({ project_id, kind, number }, title, body, position);
      kept.push({ project_id, item_type, item_id, note_id, internal, kind, number, words, digest, shards });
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
  version: 2,
  tables: [documents, totals, postings],
  background: true,
  reads: ["items", "item", "discussions", "bulk_threads"],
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
