import { LabbookError } from "../../../base/errors.ts";
import type { Settings } from "../../../base/settings.ts";
import { endpointAt } from "./endpoint.ts";
import { localModel } from "./local-model.ts";

/** Gives one vector a text, or throws a LabbookError. */
export type Embed = (texts: string[], signal: AbortSignal | undefined) => Promise<ArrayLike<number>[]>;

export interface Embedder {
  model: string;
  documents: Embed;
  questions: Embed;
}

const PRESETS = {
  ollama: { url: "http://localhost:11434/v1", model: "nomic-embed-text" },
  endpoint: { url: undefined, model: undefined },
  local: { url: undefined, model: "Xenova/all-MiniLM-L6-v2" },
};

/** The model whose vectors count, without asking the embedder anything. */
export const modelOf = ({ embedder, embedderModel }: Settings): string | undefined =>
  embedder && (embedderModel ?? PRESETS[embedder].model);

export const noEmbedder = (): LabbookError =>
  new LabbookError("SETTINGS", "No embedder is set.", {
    suggestion: "Set embedder to ollama, endpoint or local, then run `labbook embed`.",
  });

function lacking(setting: string): never {
  throw new LabbookError("SETTINGS", `The embedder is an endpoint, but ${setting} is not set.`, {
    suggestion: "Set embedderUrl, such as https://api.openai.com/v1, and embedderModel.",
  });
}

export function openEmbedder(settings: Settings): Embedder {
  const { embedder, embedderUrl, embedderKey } = settings;
  if (!embedder) throw noEmbedder();
  const model = modelOf(settings) ?? lacking("embedderModel");
  const embed =
    embedder === "local"
      ? localModel(model, settings)
      : endpointAt(embedderUrl ?? PRESETS[embedder].url ?? lacking("embedderUrl"), model, embedderKey);
  // Nomic's models are trained with these words before each text, and rank worse without them.
  const led =
    (lead: string): Embed =>
    (texts, signal) =>
      embed(model.includes("nomic-embed") ? texts.map((text) => `${lead}: ${text}`) : texts, signal);
  return { model, documents: led("search_document"), questions: led("search_query") };
}
