import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { Store } from "../model/store.ts";
import type { User } from "../model/types.ts";
import { createRest } from "../rest/routes.ts";
import {
  type Context,
  json,
  type LoggedRequest,
  Refusal,
  type Reply,
  type SandboxRequest,
} from "./exchange.ts";
import { createRateLimiter } from "./rate-limit.ts";
import { authenticate, tokenFor } from "./tokens.ts";
import { readRequest, writeReply } from "./wire.ts";

/**
 * `answer()` gives GitLab's own reply, from the world as it is at that call. Return it, a changed copy or
 * another reply; return nothing to let it through; return a promise that never settles to never answer.
 */
export type Intercept = (
  request: SandboxRequest,
  answer: () => Promise<Reply>,
) => Reply | undefined | Promise<Reply | undefined>;

interface SandboxOptions {
  port?: number;
  /** Such as `/git`. */
  basePath?: string;
  /** What `web_url`, `Link` and `Location` name. The default is the server's own URL. */
  externalUrl?: string;
  /** When false, `/api/graphql` is 404. */
  graphql?: boolean;
  /** A query for more items than this times out, with partial data. */
  graphqlTimeoutAbove?: number;
  edition?: Context["edition"];
  /** Real delay: `requestMs` for every reply, plus `perNodeMs` for each item in a GraphQL reply. */
  latency?: { requestMs?: number; perNodeMs?: number };
  rateLimit?: { perMinute: number };
  intercept?: Intercept;
}

export interface Sandbox {
  /** Includes the base path. */
  url: string;
  /** The viewer's. */
  token: string;
  tokenFor(user: User): string;
  revoke(token: string): void;
  /** In order of arrival. Set its length to 0 to count afresh. */
  requests: LoggedRequest[];
  close(): Promise<void>;
}

const NOT_FOUND = json({ error: "404 Not Found" }, 404);

export async function serveSandbox(world: Store, options: SandboxOptions = {}): Promise<Sandbox> {
  const { edition = "ee", latency: { requestMs = 0, perNodeMs = 0 } = {} } = options;
  const basePath = `/${options.basePath ?? ""}`.replace(/^\/+/, "/").replace(/\/$/, "");
  const requests: LoggedRequest[] = [];
  const revoked = new Set<string>();
  const rest = createRest();
  const limit = options.rateLimit && createRateLimiter({ clock: world.clock, ...options.rateLimit });

  async function route(context: Context, request: SandboxRequest): Promise<Reply> {
    if (request.path !== "/api/graphql") return rest(context, request) ?? NOT_FOUND;
    if (options.graphql === false || request.method !== "POST") return NOT_FOUND;
    const { answerGraphql } = await import("../graphql/endpoint.ts");
    const { reply, items } = answerGraphql(context, request.body, options.graphqlTimeoutAbove);
    if (items * perNodeMs > 0) await sleep(items * perNodeMs);
    return reply;
  }

  async function answer(request: SandboxRequest): Promise<Reply> {
    let quota: ReturnType<NonNullable<typeof limit>> | undefined;
    let reply: Reply;
    try {
      const viewer = authenticate(world, request, revoked);
      quota = limit?.(viewer);
      reply = quota?.refusal ?? (await route({ world, viewer, origin, edition }, request));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      reply = error.reply;
    }
    return { ...reply, headers: { ...quota?.headers, ...reply.headers } };
  }

  async function handle(incoming: IncomingMessage): Promise<Reply> {
    const { request, inside } = await readRequest(incoming, basePath);
    const { method, path, query, operation } = request;
    const logged: LoggedRequest = { method, path, query, ...(operation && { operation }), status: 0 };
    requests.push(logged);
    let answered: Promise<Reply> | undefined;
    const answerOnce = () => {
      answered ??= inside ? answer(request) : Promise.resolve(NOT_FOUND);
      return answered;
    };
    const intercepted = async () => (await options.intercept?.(request, answerOnce)) ?? answerOnce();
    const reply = await intercepted().catch((error) =>
      json({ message: `500 The sandbox failed: ${error}` }, 500),
    );
    if (requestMs > 0) await sleep(requestMs);
    logged.status = reply.status;
    return reply;
  }

  // Idle connections stay open: closing one as a client reuses it would be a fault that no test asked for.
  const server = createServer({ keepAliveTimeout: 0 }, (incoming, response) => {
    handle(incoming)
      .then((reply) => writeReply(response, reply, world.clock.now()))
      .catch(() => response.destroy());
  });
  await once(server.listen(options.port ?? 0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}${basePath}`;
  const origin = options.externalUrl?.replace(/\/$/, "") ?? url;

  return {
    url,
    token: tokenFor(world.viewer),
    tokenFor,
    revoke: (token) => void revoked.add(token),
    requests,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
