/** A model in this process, through @huggingface/transformers. That is 475 MB, so the user installs it. */
import { createRequire } from "node:module";
import { join } from "node:path";
import { LabbookError, messageOf, systemCode } from "../../../base/errors.ts";
import type { Settings } from "../../../base/settings.ts";
import type { Embed } from "./embedder.ts";

const PACKAGE = "@huggingface/transformers";

type Extractor = (text: string, options: { pooling: "mean" }) => Promise<{ data: Float32Array }>;

interface Transformers {
  pipeline(task: "feature-extraction", model: string, options: { dtype: string }): Promise<Extractor>;
}

const firstLine = (error: unknown) => messageOf(error).split("\n")[0]?.replace(/\.$/, "");

async function load(model: string, folder: string): Promise<Extractor> {
  const install = `npm install --ignore-scripts --prefix ${JSON.stringify(folder)} ${PACKAGE}@4`;
  let transformers: Transformers;
  try {
    transformers = createRequire(join(folder, "package.json"))(PACKAGE);
  } catch (error) {
    const state =
      systemCode(error) === "MODULE_NOT_FOUND" ? "is not installed" : `does not load (${firstLine(error)})`;
    throw new LabbookError("SETTINGS", `The local embedder ${state}.`, {
      suggestion: `Install it with \`${install}\`.`,
      actions: [install],
    });
  }
  return transformers.pipeline("feature-extraction", model, { dtype: "q8" }).catch((error) => {
    throw new LabbookError("SETTINGS", `The model ${model} cannot be loaded (${firstLine(error)}).`, {
      suggestion: "Check embedderModel. Its first use downloads it from huggingface.co.",
    });
  });
}

const loaded = new Map<string, Promise<Extractor>>();

export function localModel(model: string, { embedderFolder, home }: Settings): Embed {
  const folder = embedderFolder ?? join(home.root, "embedder");
  const key = `${folder} ${model}`;
  return async (texts, signal) => {
    const loading = loaded.get(key) ?? load(model, folder);
    loaded.set(key, loading);
    loading.catch(() => loaded.delete(key));
    const extract = await loading;
    const vectors: Float32Array[] = [];
    // One at a time: a batch is padded to its longest text, and holds up the queries of this thread.
    for (const text of texts) {
      signal?.throwIfAborted();
      vectors.push((await extract(text, { pooling: "mean" })).data);
    }
    return vectors;
  };
}
