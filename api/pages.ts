/** Serves the console: the pages of web/, their files, and their failures as pages. */
import { type Context, Hono, type MiddlewareHandler } from "hono";
import { getCookie } from "hono/cookie";
import { routePath } from "hono/route";
import { ERROR_CODES, LabbookError, toErrorBody } from "../base/errors.ts";
import { seesAll } from "../queries/access/restrict.ts";
import type { Engine } from "../queries/engine.ts";
import { ICON, STYLESHEET } from "../web/assets.ts";
import { createPages } from "../web/index.ts";
import { layout } from "../web/layout.ts";
import { failurePage } from "../web/pages/failure.ts";
import { type Caller, createVisit } from "../web/visit.ts";
import type { ApiEnv } from "./context.ts";
import { bearerOf, TOKEN_COOKIE } from "./guards.ts";
import { openApiDocument } from "./openapi.ts";
import { pageReply } from "./pages-reply.ts";
import { signInReply, signInRoutes } from "./sign-in.ts";

const PAGES = createPages(openApiDocument);

const callerOf = (c: Context<ApiEnv>): Caller => ({
  url: new URL(c.req.url),
  seesAll: seesAll(c.var.access),
  canSignOut: c.var.access !== undefined && getCookie(c, TOKEN_COOKIE) !== undefined,
});

/** A browser that has gone astray gets a page too. Any other client gets the API's envelope. */
function wantsPage(c: Context): boolean {
  const route = routePath(c, -1);
  if (!["GET", "HEAD"].includes(c.req.method)) return false;
  if (Object.hasOwn(PAGES, route)) return true;
  return route === "/*" && !/^\/v1\b/.test(c.req.path) && /text\/html/.test(c.req.header("accept") ?? "");
}

const noSuchPage = () =>
  new LabbookError("NOT_FOUND", "There is no such page.", { suggestion: "The menu leads to all of them." });

const failuresAsPages: MiddlewareHandler<ApiEnv> = async (c, next) => {
  await next();
  if (!(c.error || routePath(c, -1) === "/*") || !wantsPage(c)) return;
  const error = toErrorBody(c.error ?? noSuchPage());
  const caller = callerOf(c);
  if (error.code === "NOT_READY") c.header("Refresh", "2");
  c.res =
    error.code === "UNAUTHORIZED"
      ? signInReply(c, caller.url.pathname + caller.url.search, bearerOf(c) ? error.message : undefined)
      : pageReply(c, layout(failurePage(error), caller), ERROR_CODES[error.code].status);
};

/** All that the sign-in form needs. It comes before `authenticate`, and holds nothing of the mirror. */
export function consoleEntrance(engine: Pick<Engine, "authorize">): Hono<ApiEnv> {
  const routes = new Hono<ApiEnv>();
  for (const { path, type, text } of [STYLESHEET, ICON]) {
    routes.get(path, (c) =>
      c.body(text, 200, { "Content-Type": type, "Cache-Control": "max-age=31536000, immutable" }),
    );
  }
  return routes.route("/", signInRoutes(engine)).use(failuresAsPages);
}

export function pageRoutes(): Hono<ApiEnv> {
  const routes = new Hono<ApiEnv>();
  for (const [route, make] of Object.entries(PAGES)) {
    routes.get(route, async (c) => {
      const visit = createVisit({ ...callerOf(c), ask: c.var.ask, params: c.req.param() });
      const page = await make(visit);
      if ("redirect" in page) return c.redirect(page.redirect, 303);
      return pageReply(c, layout(page, visit, visit.warnings), page.status);
    });
  }
  return routes;
}
