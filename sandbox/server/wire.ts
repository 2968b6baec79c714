import type { IncomingMessage, ServerResponse } from "node:http";
import { text } from "node:stream/consumers";
import type { Reply, SandboxRequest } from "./exchange.ts";

/** `inside` says whether the request falls under the base path. */
export async function readRequest(incoming: IncomingMessage, basePath: string) {
  const { pathname, searchParams } = new URL(`http://localhost${incoming.url}`);
  const inside = pathname.startsWith(`${basePath}/`);
  const method = incoming.method ?? "GET";
  const request: SandboxRequest = {
    method,
    path: inside ? pathname.slice(basePath.length) : pathname,
    query: Object.fromEntries(
      [...searchParams].map(([key, value]) => [
        key,
        key.endsWith("[]") ? searchParams.getAll(key).join() : value,
      ]),
    ),
    headers: incoming.headers,
    body: method === "GET" ? "" : await text(incoming),
  };
  if (request.path === "/api/graphql")
    request.operation = /(?:\b|\\[nt])query +(\w+)/.exec(request.body)?.[1] ?? "anonymous";
  return { request, inside };
}

export function writeReply(response: ServerResponse, reply: Reply, now: Date): void {
  const body = Buffer.from(reply.body);
  response.writeHead(reply.status, {
    "content-type": "application/json",
    "content-length": body.length,
    date: now.toUTCString(),
    ...reply.headers,
  });
  if (reply.cutOff) response.write(body.subarray(0, body.length >> 1), () => response.destroy());
  else response.end(body);
}
