/** Embeds the texts of the search index that have no vectors yet. What it stores survives any failure. */
import { type ErrorBody, toErrorBody } from "../../base/errors.ts";
import type { Settings } from "../../base/settings.ts";
import type { Database } from "../../projections/database/database.ts";
import { type Embedder, modelOf, openEmbedder } from "./semantic/embedder.ts";
import { Rejection, TEXTS_A_REQUEST } from "./semantic/endpoint.ts";
import { type Outcome, openVectorStore, type Text } from "./semantic/store.ts";

export interface EmbedOptions {
  db: Database;
  settings: Settings;
  /** Try again the texts that the embedder refused. */
  retryFailed?: boolean | undefined;
  /** Drop every vector, of any model, and embed all texts again. */
  full?: boolean | undefined;
  /** Stops it early, with no problem reported. */
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: { done: number; total: number }) => void) | undefined;
}

interface EmbedReport {
  /** Null where no embedder is set, and nothing was done. */
  model: string | null;
  /** Texts that this run embedded. */
  embedded: number;
  /** Texts that the embedder has refused, in this run or before. */
  failed: number;
  /** Texts that are still to be tried. */
  pending: number;
  warnings: string[];
  /** What stopped the run. */
  problem: ErrorBody | null;
}

/** Where the embedder turns a batch down, its halves are tried, until the text to blame stands alone. */
async function embedTexts(embedder: Embedder, texts: Text[], signal?: AbortSignal): Promise<Outcome[]> {
  try {
    const vectors = await embedder.documents(
      texts.flatMap(({ pieces }) => pieces),
      signal,
    );
    return texts.map(({ digest, pieces }) => ({ digest, vectors: vectors.splice(0, pieces.length) }));
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    // If this fails too, the fault is not in the texts.
    await embedder.documents(["text"], signal);
    if (texts.length === 1) return texts.map(({ digest }) => ({ digest, vectors: [], error: error.message }));
    const half = texts.length >> 1;
    const first = await embedTexts(embedder, texts.slice(0, half), signal);
    return [...first, ...(await embedTexts(embedder, texts.slice(half), signal))];
  }
}

/** It never throws: a sync must not fail for its embeddings. The index should have caught up first. */
export async function embedPending(options: EmbedOptions): Promise<EmbedReport> {
  const { db, settings, signal, onProgress } = options;
  const model = modelOf(settings) ?? null;
  const report: EmbedReport = { model, embedded: 0, failed: 0, pending: 0, warnings: [], problem: null };
  if (!settings.embedder) return report;
  try {
    const embedder = openEmbedder(settings);
    // The old vectors go only once it is known that new ones can be made.
    if (options.full) await embedder.documents(["text"], signal);
    const store = await openVectorStore(db, embedder.model, options);
    const { digests, position } = await store.pending();
    report.pending = digests.length;
    if (store.replaced && digests.length > 0) {
      report.warnings.push(
        `The model changed from ${store.replaced} to ${model}, so every text is embedded again. The old vectors stay until \`labbook embed --full\`.`,
      );
    }
    for (let at = 0; at < digests.length; at += TEXTS_A_REQUEST) {
      signal?.throwIfAborted();
      onProgress?.({ done: at, total: digests.length });
      const batch = digests.slice(at, at + TEXTS_A_REQUEST);
      const outcomes = await embedTexts(embedder, await store.textsOf(batch), signal);
      await store.save(outcomes);
      report.embedded += outcomes.filter(({ error }) => error === undefined).length;
      report.pending -= batch.length;
    }
    const failures = await store.finish(position);
    report.failed = failures.count;
    if (failures.count > 0) {
      report.warnings.push(
        `The embedder refused ${failures.count} of the texts. ${failures.error} \`labbook embed --retry-failed\` tries them again.`,
      );
    }
  } catch (error) {
    if (!signal?.aborted) report.problem = toErrorBody(error);
  }
  return report;
}
