import { optional } from "./setting.ts";
import * as kind from "./setting-kinds.ts";

/** The embedder behind semantic search. */
export const SEARCH_SETTINGS = {
  embedder: optional(
    kind.oneOf(["ollama", "endpoint", "local"] as const),
    "What turns text into vectors: ollama, an OpenAI-compatible endpoint, or a local model",
  ),
  embedderUrl: optional(kind.text, "The endpoint's base URL, such as http://localhost:11434/v1"),
  embedderModel: optional(kind.text, "The model; ollama and local have a default"),
  embedderKey: optional(kind.secret, "The endpoint's API key", { secret: true }),
  embedderFolder: optional(
    kind.path,
    "Where @huggingface/transformers is installed for the local embedder; embedder/ in the home without it",
  ),
};
