import { WebStandardStreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js";
import type { Context } from "hono";
import type { ApiEnv } from "../context.ts";
import type { Refresh } from "./refresh.ts";
import { createMcpServer } from "./server.ts";

/** There are no sessions, so each request is held to its own token, and any of several servers can answer it. */
export async function answerMcp(c: Context<ApiEnv>, refresh: Refresh | undefined): Promise<Response> {
  const server = createMcpServer({ ask: c.var.ask, access: c.var.access, refresh });
  const transport = new WebStandardStreamableHTTPServerTransport({ enableJsonResponse: true });
  await server.connect(transport);
  const reply = await transport.handleRequest(c.req.raw).finally(() => server.close());
  return c.newResponse(reply.body, reply);
}
