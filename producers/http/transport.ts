/** One HTTP exchange with the configured instance. It follows no redirect and retries nothing. */
import { readFileSync } from "node:fs";
import { rootCertificates } from "node:tls";
import { promisify } from "node:util";
import { gunzip } from "node:zlib";
import { EnvHttpProxyAgent, request } from "undici";
import { formatDuration } from "../../base/duration.ts";
import { LabbookError, messageOf, systemCode } from "../../base/errors.ts";
import { VERSION } from "../../base/version.ts";
import type { Fetch } from "../../log/events.ts";

interface TransportOptions {
  gitlabUrl: string;
  gitlabToken: string | undefined;
  caFile: string | undefined;
}

type Fault = "connection" | "name" | "certificate" | "timeout" | "cut" | "stopped";

export interface Exchange {
  status: number | null;
  headers: Record<string, string>;
  text: string;
  fault?: { kind: Fault; message: string };
}

const RECORDED_HEADER =
  /^(date|link|location|retry-after|x-(total|total-pages|page|per-page|next-page|next-cursor)|ratelimit-.*)$/;

const CERTIFICATE = /CERT|SELF_SIGNED|UNABLE_TO_VERIFY|ERR_TLS_|ERR_SSL_/;

function trustedCertificates(caFile: string | undefined): { ca?: string[] } {
  if (!caFile) return {};
  try {
    const pem = readFileSync(caFile, "utf8");
    if (!pem.includes("BEGIN CERTIFICATE")) throw new Error("it holds no PEM certificate");
    return { ca: [...rootCertificates, pem] };
  } catch (error) {
    throw new LabbookError("SETTINGS", `The CA file ${caFile} cannot be used: ${messageOf(error)}.`, {
      suggestion: "Point LABBOOK_CA_FILE, or caFile in config.json, at the CA's certificate in PEM form.",
    });
  }
}

function classify(error: unknown, hasReplied: boolean): NonNullable<Exchange["fault"]> {
  const code = systemCode(error) ?? "";
  const message = messageOf(error) || code;
  if (CERTIFICATE.test(code)) return { kind: "certificate", message: `TLS failed (${message})` };
  if (code === "ENOTFOUND") return { kind: "name", message: `the host name is unknown (${message})` };
  if (hasReplied || /UND_ERR_SOCKET|ECONNRESET|EPIPE/.test(code)) {
    return { kind: "cut", message: `the reply was cut off (${message})` };
  }
  return { kind: "connection", message: `no connection (${message})` };
}

export function createTransport({ gitlabUrl, gitlabToken, caFile }: TransportOptions) {
  const tls = trustedCertificates(caFile);
  const dispatcher = new EnvHttpProxyAgent({ connect: tls, requestTls: tls, proxyTls: tls });
  // A proxy's error page may quote the request's headers.
  const withoutToken = (text: string) =>
    gitlabToken && gitlabToken.length >= 8 ? text.replaceAll(gitlabToken, "[token]") : text;

  async function exchange(
    { method, path, graphql }: Fetch["request"],
    timeout: number,
    stop: AbortSignal,
  ): Promise<Exchange> {
    const result: Exchange = { status: null, headers: {}, text: "" };
    const abort = new AbortController();
    const onStop = () => abort.abort();
    const timer = setTimeout(onStop, timeout);
    stop.addEventListener("abort", onStop);
    try {
      const reply = await request(gitlabUrl + path, {
        method,
        dispatcher,
        signal: abort.signal,
        headers: {
          accept: "application/json",
          "accept-encoding": "gzip",
          "user-agent": `labbook/${VERSION}`,
          ...(gitlabToken && { authorization: `Bearer ${gitlabToken}` }),
          ...(graphql && { "content-type": "application/json" }),
        },
        body: graphql ? JSON.stringify(graphql) : null,
      });
      result.status = reply.statusCode;
      for (const [name, value] of Object.entries(reply.headers)) {
        if (value && RECORDED_HEADER.test(name)) result.headers[name] = withoutToken(String(value));
      }
      const bytes = Buffer.from(await reply.body.arrayBuffer());
      const isZipped = reply.headers["content-encoding"] === "gzip" && bytes.length > 0;
      result.text = withoutToken((isZipped ? await promisify(gunzip)(bytes) : bytes).toString());
    } catch (error) {
      if (stop.aborted) result.fault = { kind: "stopped", message: "the sync was interrupted" };
      else if (!abort.signal.aborted) result.fault = classify(error, result.status !== null);
      else result.fault = { kind: "timeout", message: `no answer in ${formatDuration(timeout)}` };
    } finally {
      clearTimeout(timer);
      stop.removeEventListener("abort", onStop);
    }
    return result;
  }

  return { exchange, close: () => dispatcher.destroy() };
}

export type Transport = ReturnType<typeof createTransport>;
