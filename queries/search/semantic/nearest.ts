/** Finds the texts nearest to a vector, by comparing it with every one that the model has made. */
import { SECOND } from "../../../base/duration.ts";
import { explain, type LabbookError } from "../../../base/errors.ts";
import type { Settings } from "../../../base/settings.ts";
import type { Context } from "../../definition.ts";
import { sql } from "../../sql.ts";
import { bestFirst, type Ranking } from "../sieve.ts";
import { modelOf, openEmbedder } from "./embedder.ts";
import { piecesOf } from "./pieces.ts";
import { directionOf, dot, type Model, otherDimensions, sizeOf, unpack } from "./vectors.ts";

/** A text's direction, or why it has none. */
export type Question = { direction: Float32Array } | { problem: LabbookError };

/** Someone is waiting, and a lexical answer is better than a late one. */
const PATIENCE = 10 * SECOND;
const ROWS_A_READ = 10_000;

export async function embedQuestion(text: string, settings: Settings): Promise<Question> {
  try {
    const pieces = await openEmbedder(settings).questions(piecesOf(text), AbortSignal.timeout(PATIENCE));
    return { direction: directionOf(pieces) };
  } catch (error) {
    return { problem: explain(error) };
  }
}

export function fallBack(context: Context, why: string, suggestion = "Run `labbook embed`."): undefined {
  context.warn(`${why} This answer is lexical. ${suggestion}`);
}

/** The model that the settings name, if it has vectors. Where it should and has none, this warns. */
export async function findModel(context: Context): Promise<Model | undefined> {
  const name = modelOf(context.settings);
  if (!name) return undefined;
  const [table] = await context.rows<{ found: boolean }>(
    sql`select to_regclass('labbook_vectors.embedding_models') is not null as found`,
  );
  const models = table?.found
    ? await context.rows<Model>(sql`select * from labbook_vectors.embedding_models order by name`)
    : [];
  const model = models.find((each) => each.name === name);
  if (model) return model;
  const others = models.length > 0 ? `, only with ${models.map((each) => each.name).join(" and ")}` : "";
  return fallBack(context, `Nothing is embedded with ${name} yet${others}.`);
}

/** The directions of these texts, by digest. One that is not embedded is missing. */
export async function readDirections(context: Context, model: Model, digests: number[]) {
  const rows = await context.rows<{ digest: number; vectors: string }>(sql`
    select digest, vectors from labbook_vectors.embeddings
    where model = ${model.name} and digest = any(${digests}::bigint[]) and vectors is not null`);
  return new Map(rows.map(({ digest, vectors }) => [digest, directionOf(unpack(vectors, model.dimensions))]));
}

interface Held {
  generation: string;
  lastId: number;
  digests: number[];
  /** `text` is a place in `digests`. */
  pieces: { text: number; vector: Int8Array; size: number }[];
}

/** Rows are only ever added within a generation, so each is read from the database once. */
let held: Held | undefined;

async function hold(context: Context, { name, generation, dimensions }: Model): Promise<Held> {
  if (held?.generation !== generation) held = { generation, lastId: 0, digests: [], pieces: [] };
  const all = held;
  for (;;) {
    const rows = await context.rows<{ id: number; digest: number; vectors: string }>(sql`
      select id, digest, vectors from labbook_vectors.embeddings
      where id > ${all.lastId}::bigint and model = ${name} and vectors is not null
      order by id limit ${ROWS_A_READ}`);
    // Another query may have added some of them meanwhile.
    for (const { id, digest, vectors } of rows.filter((row) => row.id > all.lastId)) {
      const text = all.digests.push(digest) - 1;
      for (const vector of unpack(vectors, dimensions))
        all.pieces.push({ text, vector, size: sizeOf(vector) });
      all.lastId = id;
    }
    if (rows.length < ROWS_A_READ) return all;
  }
}

/** Every text by the cosine of its nearest piece. Undefined, with a warning, where that cannot be had. */
export async function nearestTo(context: Context, question: Question): Promise<Ranking | undefined> {
  const refuse = ({ message, details }: LabbookError) => fallBack(context, message, details.suggestion);
  if ("problem" in question) return refuse(question.problem);
  const model = await findModel(context);
  if (!model) return undefined;
  const { direction } = question;
  if (direction.length !== model.dimensions)
    return refuse(otherDimensions(model.name, model.dimensions, direction.length));
  const [newer] = await context.rows(
    sql`select from search_totals where position > ${model.position}::bigint limit 1`,
  );
  if (newer)
    context.warn("Some texts may not be embedded yet, and are not found by meaning. Run `labbook embed`.");

  const { digests, pieces } = await hold(context, model);
  const scores = new Float64Array(digests.length).fill(-1);
  for (const { text, vector, size } of pieces)
    scores[text] = Math.max(scores[text] ?? -1, dot(direction, vector) / size);
  return {
    ids: bestFirst([...digests.keys()], scores),
    scores,
    documents: (
      ids,
    ) => sql`unnest(${ids.map((id) => digests[id])}::bigint[]) with ordinality as c (digest, nth)
      join search_documents d
        on d.digest = c.digest and d.project_id = any(array(select id from projects where mirrored))`,
  };
}
