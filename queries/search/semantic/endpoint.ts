/** A client for `POST /embeddings` as OpenAI defines it, which Ollama and most model servers follow. */
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { SECOND } from "../../../base/duration.ts";
import { LabbookError, messageOf } from "../../../base/errors.ts";
import type { Embed } from "./embedder.ts";

/** The endpoint is up, and turned down this request. One of its texts may be the reason. */
export class Rejection extends LabbookError {}

/** Some servers take no more texts than this in one request. */
export const TEXTS_A_REQUEST = 32;
/** A model server may have to load the model first, and may have no GPU. */
const TIMEOUT = 120 * SECOND;
const RETRIES = 3;
const MAX_WAIT = 30 * SECOND;

const reply = z.object({
  data: z.array(z.object({ index: z.int().optional(), embedding: z.array(z.number()).min(1) })),
});

/** OpenAI's errors are objects, and those of Ollama's own routes are strings. */
const failure = z.object({
  error: z.union([z.string(), z.object({ message: z.string() }).transform(({ message }) => message)]),
});

function parsed<T>(schema: z.ZodType<T>, text: string): T | undefined {
  try {
    return schema.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

function routeOf(base: string): URL {
  const url = URL.canParse(base) ? new URL(base) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
    throw new LabbookError("SETTINGS", "embedderUrl is not an http or https URL without a password in it.", {
      suggestion: "Write it like http://localhost:11434/v1, and put a key in embedderKey.",
    });
  }
  const path = url.pathname.replace(/\/+$/, "").replace(/\/embeddings$/, "");
  url.pathname = `${path || "/v1"}/embeddings`;
  return url;
}

export function endpointAt(base: string, model: string, key: string | undefined): Embed {
  const url = routeOf(base);
  const name = `The embedder at ${url.origin}`;
  const broken = (what: string, suggestion: string) =>
    new LabbookError("PARTIAL", `${name} ${what}.`, { suggestion });

  function refusal(status: number, text: string): LabbookError {
    if (status === 401 || status === 403)
      return new LabbookError("SETTINGS", `${name} refused the key (${status}).`, {
        suggestion: "Check embedderKey.",
      });
    const said = parsed(failure, text)
      ?.error.replaceAll(key ?? "\0", "…")
      .slice(0, 200)
      .replace(/\.$/, "");
    const answer = `answered ${status}${said ? `: ${said}` : ""}`;
    if (status === 404) {
      return new LabbookError("SETTINGS", `${name} does not serve the model ${model}: it ${answer}.`, {
        suggestion: `Check embedderUrl and embedderModel. With Ollama, run \`ollama pull ${model}\`.`,
      });
    }
    if (status < 400)
      return broken(`answered with a redirect (${status})`, "Set embedderUrl to where it has moved.");
    if (status === 429 || status > 500) return broken(answer, "Run `labbook embed` again later.");
    return new Rejection("PARTIAL", `${name} ${answer}.`, {
      suggestion: "Check its log, and embedderModel.",
    });
  }

  async function post(input: string[], signal: AbortSignal | undefined): Promise<string> {
    for (let attempt = 0; ; attempt++) {
      const response = await fetch(url, {
        method: "POST",
        headers: { "content-type": "application/json", ...(key && { authorization: `Bearer ${key}` }) },
        body: JSON.stringify({ model, input, encoding_format: "float" }),
        redirect: "manual",
        signal: AbortSignal.any([AbortSignal.timeout(TIMEOUT), ...(signal ? [signal] : [])]),
      });
      const text = await response.text();
      if (response.ok) return text;
      if (response.status !== 429 || attempt === RETRIES) throw refusal(response.status, text);
      const asked = Number.parseFloat(response.headers.get("retry-after") ?? "");
      await sleep(Math.min((asked >= 0 ? asked : 2 ** attempt) * SECOND, MAX_WAIT), undefined, { signal });
    }
  }

  async function request(input: string[], signal: AbortSignal | undefined): Promise<number[][]> {
    const text = await post(input, signal).catch((error) => {
      if (error instanceof LabbookError) throw error;
      const why = messageOf(error?.cause ?? error) || error?.cause?.code;
      throw broken(`cannot be reached (${why})`, "Start it, or check embedderUrl.");
    });
    const data = parsed(reply, text)?.data;
    const advice = "Check that embedderUrl is an OpenAI-compatible endpoint.";
    if (!data) throw broken("sent a reply that holds no embeddings", advice);
    const byIndex = new Map(data.map(({ index, embedding }, at) => [index ?? at, embedding]));
    const vectors = input.map((_, at) => byIndex.get(at)).filter((vector) => vector !== undefined);
    if (vectors.length === input.length && data.length === input.length) return vectors;
    throw broken(
      `sent ${data.length === input.length ? vectors.length : data.length} vectors for ${input.length} texts`,
      advice,
    );
  }

  return async (texts, signal) => {
    const vectors: number[][] = [];
    for (let at = 0; at < texts.length; at += TEXTS_A_REQUEST)
      vectors.push(...(await request(texts.slice(at, at + TEXTS_A_REQUEST), signal)));
    return vectors;
  };
}
