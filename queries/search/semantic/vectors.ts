/**
 * Vectors come from a model and not from the log, so they are no projection. They have a schema of
 * their own, which rebuilds leave alone and snapshots share, and are found by the digest of their text.
 */
import { LabbookError } from "../../../base/errors.ts";

export const CREATE_VECTOR_TABLES = `
  create schema if not exists labbook_vectors;
  create table if not exists labbook_vectors.embedding_models (
    name text primary key,
    dimensions bigint not null,
    -- Tells this set of vectors from one that it replaced.
    generation uuid not null default gen_random_uuid(),
    -- The texts up to this log position have all been tried.
    position bigint not null default 0
  );
  create table if not exists labbook_vectors.embeddings (
    model text not null,
    digest bigint not null,
    id bigint generated always as identity unique,
    -- One vector a piece of the text, a byte a dimension, in base 64. Null where the text was refused.
    vectors text,
    error text,
    primary key (model, digest)
  );
  create index if not exists embeddings_failed on labbook_vectors.embeddings (model) where vectors is null`;

export interface Model {
  name: string;
  dimensions: number;
  generation: string;
  position: number;
}

/** Only a vector's direction counts, so each is scaled to fill a byte. That moves a cosine by about 0.001. */
export function pack(vectors: ArrayLike<number>[]): string {
  const bytes = vectors.flatMap((vector) => {
    const values = Array.from(vector);
    const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
    return values.map((value) => Math.round((127 * value) / largest));
  });
  return Buffer.from(Int8Array.from(bytes).buffer).toString("base64");
}

export function unpack(packed: string, dimensions: number): Int8Array[] {
  const { buffer, byteOffset, length } = Buffer.from(packed, "base64");
  return Array.from(
    { length: length / dimensions },
    (_, at) => new Int8Array(buffer, byteOffset + at * dimensions, dimensions),
  );
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += (a[at] ?? 0) * (b[at] ?? 0);
  return sum;
}

export const sizeOf = (vector: ArrayLike<number>): number => Math.sqrt(dot(vector, vector)) || 1;

/** The direction of a whole text: the mean of its pieces', at length 1. */
export function directionOf(pieces: ArrayLike<number>[]): Float32Array {
  const sum = new Float32Array(pieces[0]?.length ?? 0);
  for (const piece of pieces) {
    const size = sizeOf(piece);
    for (const at of sum.keys()) sum[at] = (sum[at] ?? 0) + (piece[at] ?? 0) / size;
  }
  const size = sizeOf(sum);
  return sum.map((value) => value / size);
}

export const otherDimensions = (model: string, stored: number, given: number): LabbookError =>
  new LabbookError(
    "SETTINGS",
    `The model ${model} now gives ${given} dimensions, and its vectors have ${stored}.`,
    {
      suggestion: "Run `labbook embed --full` to make them again.",
      actions: ["labbook embed --full"],
    },
  );
