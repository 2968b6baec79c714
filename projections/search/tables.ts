import { hash } from "node:crypto";
import { ITEM_COLUMNS } from "../projection.ts";
import { defineTable } from "../table.ts";

export const documents = defineTable({
  name: "search_documents",
  summary:
    "What search finds: an item's title and description (`note_id` 0), or a comment. `kind` is issue, merge_request or note.",
  columns: {
    ...ITEM_COLUMNS,
    note_id: "bigint",
    internal: "boolean",
    kind: "text",
    number: "bigint",
    words: "bigint",
    digest: "bigint",
    shards: "packed",
  },
  scope: ["item_id", "item_type", "kind"],
  identity: ["note_id"],
  indexes: ["(project_id, kind, number)", "(digest)"],
});

export const totals = defineTable({
  name: "search_totals",
  summary: "How many documents and words the search index holds, and how many numbers it has given out.",
  columns: { project_id: "bigint", kind: "text", documents: "bigint", words: "bigint", numbered: "bigint" },
  scope: ["project_id", "kind"],
  identity: [],
});

export const postings = defineTable({
  name: "search_postings",
  summary: "Which documents have each term, packed. A document is named only by its number.",
  columns: {
    shard: "bigint",
    project_id: "bigint",
    kind: "text",
    block: "bigint",
    terms: "text",
    postings: "packed",
    places: "packed",
  },
  scope: ["shard", "project_id", "kind", "block"],
  identity: [],
});

/** A document as one text. A comment has no title. */
export const wholeText = (title: string, body: string): string => `${title}\n\n${body}`.trim();

/** 52 bits, so that it is exact as a JavaScript number. */
export const digestOfText = (text: string): number => Number.parseInt(hash("sha256", text).slice(0, 13), 16);
