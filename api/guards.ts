/** What a request must pass before any route sees it. */
import type { Context, MiddlewareHandler } from "hono";
import { bodyLimit } from "hono/body-limit";
import { getCookie } from "hono/cookie";
import { LabbookError } from "../base/errors.ts";
import type { Engine } from "../queries/engine.ts";
import { type ApiEnv, errorReply } from "./context.ts";

export const LIMITS = { urlLength: 8192, bodyBytes: 1 << 20, webhookBytes: 10 << 20 };

/** How long a request waits for tables that are behind the log. */
export const PATIENCE = { waitMs: 2000, takesLagInSync: true };

export const isLoopback = (host: string): boolean =>
  /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);

export const limitUrl: MiddlewareHandler = async (c, next) => {
  if (c.req.url.length <= LIMITS.urlLength) return next();
  const suggestion = "Ask with fewer or shorter parameters.";
  return errorReply(
    c,
    new LabbookError("TOO_LARGE", `A URL may have ${LIMITS.urlLength} characters.`, { suggestion }),
    414,
  );
};

export const limitBody = (maxSize: number): MiddlewareHandler =>
  bodyLimit({
    maxSize,
    onError: (c) =>
      errorReply(
        c,
        new LabbookError("TOO_LARGE", `A request's body may have ${maxSize} bytes.`, {
          suggestion: "Send less.",
        }),
      ),
  });

const urlOf = (text: string) => (URL.canParse(text) ? new URL(text) : undefined);

/**
 * A web page can make a browser call loopback, directly or through a name that it has pointed there.
 * A server that others can reach has names that it cannot know, and is guarded by its tokens.
 */
export function checkHostAndOrigin(isPublic: boolean, allowedHosts: string[]): MiddlewareHandler {
  const isAllowed = (name: string) => allowedHosts.some((each) => each.toLowerCase() === name);
  return (c, next) => {
    const host = urlOf(`http://${c.req.header("host") ?? new URL(c.req.url).host}`);
    if (!host || host.username || !(isPublic || isLoopback(host.hostname) || isAllowed(host.hostname))) {
      throw new LabbookError("FORBIDDEN", "This server does not answer under that host name.", {
        suggestion: "Use 127.0.0.1 or localhost, or add the name to the allowedHosts setting.",
      });
    }
    const origin = c.req.header("origin");
    const from = urlOf(origin ?? "");
    if (origin === undefined || (from && (from.host === host.host || isAllowed(from.hostname))))
      return next();
    throw new LabbookError("FORBIDDEN", "This server does not answer pages of another origin.", {
      suggestion:
        "Call it from a script or from its own pages. Behind a proxy, add its public name to allowedHosts.",
    });
  };
}

export const TOKEN_COOKIE = "labbook_token";

/** The token of the header, or else the one that the console's sign-in left in a cookie. */
export const bearerOf = (c: Context): string | null =>
  /^Bearer +(\S+) *$/i.exec(c.req.header("authorization") ?? "")?.[1] ?? getCookie(c, TOKEN_COOKIE) ?? null;

/** Gives the request its `ask`, which carries the token's limits into every query. */
export function authenticate(
  engine: Pick<Engine, "ask" | "authorize">,
  isPublic: boolean,
): MiddlewareHandler<ApiEnv> {
  return async (c, next) => {
    const token = bearerOf(c);
    const verdict = await engine.authorize(token);
    if (verdict.kind === "refused" || (verdict.kind === "open" && isPublic)) {
      throw new LabbookError(
        "UNAUTHORIZED",
        token ? "That token is unknown or revoked." : "This server needs a token.",
        {
          suggestion:
            "Send Authorization: Bearer TOKEN. Whoever runs the server makes one with `labbook token create`.",
        },
      );
    }
    const access = verdict.kind === "granted" ? verdict.access : undefined;
    c.set("access", access);
    c.set("ask", (query, input = {}) => engine.ask({ query, input, access, ...PATIENCE }));
    await next();
  };
}
