/** Signing in to the console. The cookie holds the token itself, so revoking the token ends the session. */
import { type Context, Hono } from "hono";
import { deleteCookie, setCookie } from "hono/cookie";
import { DAY, SECOND } from "../base/duration.ts";
import type { Engine } from "../queries/engine.ts";
import { layout } from "../web/layout.ts";
import { signInPage } from "../web/pages/failure.ts";
import { TOKEN_COOKIE } from "./guards.ts";
import { pageReply } from "./pages-reply.ts";

/** Lax lets a link from a chat or a mail open signed in. No GET changes anything. */
const cookieOptions = (c: Context) =>
  ({
    path: "/",
    httpOnly: true,
    sameSite: "Lax",
    // Behind a proxy, only the browser's Origin tells that it came over TLS.
    secure: (c.req.header("origin") ?? c.req.url).startsWith("https:"),
  }) as const;

/** Only ever a path of this server. A browser reads `//host` and `/\host` as another one. */
function ownPath(next: unknown): string {
  const base = "http://labbook.invalid";
  const url = typeof next === "string" && URL.canParse(next, base) ? new URL(next, base) : undefined;
  return url?.origin === base && !url.pathname.startsWith("//") ? url.pathname + url.search : "/";
}

export function signInReply(c: Context, next: string, refusal?: string): Response {
  c.header("WWW-Authenticate", 'Bearer realm="labbook"');
  return pageReply(c, layout(signInPage(next, refusal)), 401);
}

/** They come before `authenticate`. The check of the origin keeps other sites from posting to them. */
export function signInRoutes(engine: Pick<Engine, "authorize">): Hono {
  return new Hono()
    .post("/sign-in", async (c) => {
      const form = new URLSearchParams(await c.req.text());
      const token = form.get("token")?.trim() ?? "";
      const next = ownPath(form.get("next"));
      const { kind } = await engine.authorize(token);
      if (kind === "refused") return signInReply(c, next, "That token is unknown or revoked.");
      if (kind === "granted")
        setCookie(c, TOKEN_COOKIE, token, { ...cookieOptions(c), maxAge: (30 * DAY) / SECOND });
      return c.redirect(next, 303);
    })
    .post("/sign-out", (c) => {
      deleteCookie(c, TOKEN_COOKIE, cookieOptions(c));
      return c.redirect("/", 303);
    });
}
