/** The documents that one search looks at, each under a small integer: its id for that search. */

import type { Context } from "../../definition.ts";
import { inProject } from "../../parts/project.ts";
import { sql } from "../../sql.ts";

export type DocumentKind = "issue" | "merge_request" | "note";

export interface Scope {
  kinds: DocumentKind[];
  projectId: number | undefined;
}

/** The documents of one kind in one project. They are numbered together. */
export interface Shelf {
  project_id: number;
  kind: DocumentKind;
}

export interface Address extends Shelf {
  number: number;
}

interface Counted extends Shelf {
  documents: number;
  words: number;
}

const nameOf = ({ project_id, kind }: Shelf) => `${project_id} ${kind}`;

export async function openCorpus(context: Context, scope: Scope) {
  const inScope = sql`kind = any(${scope.kinds}::text[]) and ${inProject(sql`project_id`, scope.projectId)}
    and project_id in (select id from projects where mirrored)`;
  const totals = await context.lookUp<Counted & { numbered: number }>(sql`
    select project_id, kind, documents, words, numbered from search_totals
    where ${inScope} order by project_id, kind = 'note' desc, kind collate "C"`);
  let size = 0;
  const shelves = totals.map((shelf) => {
    size += shelf.numbered;
    return { ...shelf, first: size - shelf.numbered };
  });
  const firsts = new Map(shelves.map((shelf) => [nameOf(shelf), shelf.first]));
  const idOf = (address: Address) => (firsts.get(nameOf(address)) ?? Number.NaN) + address.number;

  // The postings know nothing of who may see what. For a limited caller, hidden documents are taken
  // out of them and of the totals, so that not even a score depends on one.
  let counted: Counted[] = totals;
  let visible: Uint8Array | undefined;
  if (!context.seesAll) {
    const seen = await context.rows<Counted & { numbers: string }>(sql`
      select project_id, kind, count(*) as documents, sum(words) as words,
        string_agg(number::text, ' ') as numbers
      from search_documents where ${inScope} group by project_id, kind`);
    [counted, visible] = [seen, new Uint8Array(size)];
    for (const shelf of seen) {
      const first = idOf({ ...shelf, number: 0 });
      for (const number of shelf.numbers.split(" ")) visible[first + Number(number)] = 1;
    }
  }
  const sum = (of: "documents" | "words", kind?: DocumentKind) =>
    counted.reduce((all, shelf) => all + (!kind || shelf.kind === kind ? shelf[of] : 0), 0);
  const averages = new Map(
    scope.kinds.map((kind) => [kind, sum("words", kind) / sum("documents", kind) || 1]),
  );

  function addressOf(id: number): Address {
    let [low, high] = [0, shelves.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((shelves[middle]?.first ?? 0) <= id) low = middle;
      else high = middle - 1;
    }
    const { project_id = 0, kind = "note", first = 0 } = shelves[low] ?? {};
    return { project_id, kind, number: id - first };
  }

  return {
    scope,
    /** Every id is below this. */
    size,
    documents: sum("documents"),
    averageLength: (kind: DocumentKind) => averages.get(kind) ?? 1,
    isVisible: (id: number) => !visible || visible[id] === 1,
    /** NaN for a document outside the scope. */
    idOf,
    addressOf,
  };
}

export type Corpus = Awaited<ReturnType<typeof openCorpus>>;
