/** What embedding reads from the index, and writes to the vectors' schema. */
import { type Database, LIVE_SCHEMA } from "../../../projections/database/database.ts";
import { digestOfText, wholeText } from "../../../projections/search/tables.ts";
import { piecesOf } from "./pieces.ts";
import { CREATE_VECTOR_TABLES, type Model, otherDimensions, pack } from "./vectors.ts";

export interface Text {
  digest: number;
  pieces: string[];
}

export interface Outcome {
  digest: number;
  vectors: ArrayLike<number>[];
  error?: string;
}

/** No query is answered while PGlite runs a statement, so the index is gone through in steps. */
const DOCUMENTS_A_STEP = 5000;

export async function openVectorStore(
  db: Database,
  model: string,
  { full, retryFailed }: { full?: boolean | undefined; retryFailed?: boolean | undefined },
) {
  const read = <T>(text: string, params: unknown[] = []) =>
    db.read(LIVE_SCHEMA, (tx) => tx.rows<T>(text, params));

  const models = await db.writeState(async (tx) => {
    await tx.exec(CREATE_VECTOR_TABLES);
    if (full)
      await tx.exec("delete from labbook_vectors.embeddings; delete from labbook_vectors.embedding_models");
    if (retryFailed)
      await tx.rows("delete from labbook_vectors.embeddings where model = $1 and vectors is null", [model]);
    return tx.rows<Model>("select * from labbook_vectors.embedding_models order by position desc");
  });
  const known = models.find(({ name }) => name === model);

  return {
    /** The model that was in use before this one, if this one is new. */
    replaced: known ? undefined : models[0]?.name,

    /** The texts that have not been tried, and the log position at which the index last changed. */
    async pending(): Promise<{ digests: number[]; position: number }> {
      const [changed] = await read<{ position: number | null }>(
        "select max(position) as position from search_totals",
      );
      const digests: number[] = [];
      for (let after: number | null = -1; after !== null; ) {
        const [step]: { last: number | null; missing: string | null }[] = await read(
          `select max(digest) as last, string_agg(distinct digest::text, ' ') filter (
             where (select true from labbook_vectors.embeddings e where e.model = $1 and e.digest = d.digest) is null
           ) as missing
           from (select digest from search_documents where digest > $2 order by digest limit $3) d`,
          [model, after, DOCUMENTS_A_STEP],
        );
        digests.push(...(step?.missing?.split(" ").map(Number) ?? []));
        after = step?.last ?? null;
        await new Promise(setImmediate);
      }
      return { digests, position: changed?.position ?? 0 };
    },

    /** A text that has changed since the index saw it is left for the next run. */
    async textsOf(digests: number[]): Promise<Text[]> {
      const rows = await read<{ digest: number; title: string; body: string }>(
        `select wanted.digest, found.* from unnest($1::bigint[]) as wanted (digest)
         cross join lateral (
           select case when n.id is null then i.title else '' end as title,
             coalesce(n.body, i.description, '') as body
           from search_documents d
           join items i on i.type = d.item_type and i.id = d.item_id
           left join notes n on n.item_type = d.item_type and n.item_id = d.item_id and n.id = d.note_id
           where d.digest = wanted.digest limit 1) as found`,
        [digests],
      );
      return rows.flatMap(({ digest, title, body }) => {
        const text = wholeText(title, body);
        return digestOfText(text) === digest ? [{ digest, pieces: piecesOf(text) }] : [];
      });
    },

    async save(outcomes: Outcome[]): Promise<void> {
      const sizes = outcomes.flatMap(({ vectors }) => vectors.map(({ length }) => length));
      await db.writeState(async (tx) => {
        if (sizes.length > 0) {
          const [{ dimensions = 0 } = {}] = await tx.rows<Model>(
            `insert into labbook_vectors.embedding_models (name, dimensions) values ($1, $2)
             on conflict (name) do update set name = excluded.name returning *`,
            [model, sizes[0]],
          );
          const odd = sizes.find((size) => size !== dimensions);
          if (odd !== undefined) throw otherDimensions(model, dimensions, odd);
        }
        await tx.rows(
          `insert into labbook_vectors.embeddings (model, digest, vectors, error)
           select $1, * from unnest($2::bigint[], $3::text[], $4::text[]) on conflict do nothing`,
          [
            model,
            outcomes.map(({ digest }) => digest),
            outcomes.map(({ vectors, error }) => (error === undefined ? pack(vectors) : null)),
            outcomes.map(({ error }) => error ?? null),
          ],
        );
      });
      await db.noteChanges(new Map([["labbook_vectors.embeddings", outcomes.length]]));
      await new Promise(setImmediate);
    },

    /** Notes that every text up to a position was tried. Returns those of today's that were refused. */
    async finish(position: number): Promise<{ count: number; error: string | null }> {
      await db.writeState((tx) =>
        tx.rows(
          "update labbook_vectors.embedding_models set position = $2 where name = $1 and position <> $2",
          [model, position],
        ),
      );
      const [failures] = await read<{ count: number; error: string | null }>(
        `select count(*) as count, min(error) as error from labbook_vectors.embeddings e
         where model = $1 and vectors is null and exists (select from search_documents d where d.digest = e.digest)`,
        [model],
      );
      return failures ?? { count: 0, error: null };
    },
  };
}
