/** The HTTP API. The order below is the guard: nothing after `authenticate` is reached without passing it. */
import { type Context, Hono } from "hono";
import { routePath } from "hono/route";
import { explain, LabbookError } from "../base/errors.ts";
import { nearest } from "../base/nearest.ts";
import type { Settings } from "../base/settings.ts";
import type { Hint } from "../gitlab/webhook.ts";
import { catalog } from "../queries/catalog.ts";
import type { Engine } from "../queries/engine.ts";
import { notReady } from "../queries/reading.ts";
import { streamChanges } from "./changes-stream.ts";
import { type ApiEnv, errorReply } from "./context.ts";
import { authenticate, checkHostAndOrigin, LIMITS, limitBody, limitUrl } from "./guards.ts";
import type { Refresh } from "./mcp/refresh.ts";
import { createMetrics } from "./metrics.ts";
import { openApiDocument } from "./openapi.ts";
import { consoleEntrance, pageRoutes } from "./pages.ts";
import { queryRoutes } from "./query-routes.ts";
import { createWebhook } from "./webhook.ts";

interface AppOptions {
  engine: Pick<Engine, "ask" | "authorize" | "state" | "sql">;
  settings: Settings;
  /** It listens on an address that other machines can reach. */
  isPublic?: boolean;
  onHint?: (hint: Hint) => void;
  /** For MCP. Undefined where there is no GitLab token. */
  refresh?: Refresh | undefined;
  /** Ends the streams. */
  stopping?: AbortSignal;
  /** Told of each request, and of each fault of labbook's own. */
  journal?: { debug(line: string): void; warn(line: string): void };
}

function noSuchRoute(c: Context, app: Hono<ApiEnv>): Response {
  const others = ["GET", "POST"].filter((method) =>
    app.router.match(method, c.req.path)[0].some(([[, route]]) => route.method === method),
  );
  const path = c.req.path.slice(0, 200);
  if (others.length > 0) {
    c.header("Allow", others.join(", "));
    return errorReply(
      c,
      new LabbookError("USAGE", `${path} does not take ${c.req.method}.`, {
        suggestion: `Use ${others[0]}.`,
      }),
      405,
    );
  }
  const [meant] = nearest(
    path,
    catalog().map(({ route }) => `/v1${route}`),
  );
  const suggestion = meant ? `Did you mean ${meant}?` : "/openapi.json lists the routes.";
  return errorReply(c, new LabbookError("NOT_FOUND", `There is no route ${path}.`, { suggestion }));
}

export function createApp(options: AppOptions): Hono<ApiEnv> {
  const {
    engine,
    settings,
    isPublic = false,
    onHint = () => {},
    stopping = new AbortController().signal,
    journal,
  } = options;
  const app = new Hono<ApiEnv>();
  const metrics = createMetrics(engine);
  let document: object | undefined;

  app.use(async (c, next) => {
    const started = performance.now();
    c.header("X-Content-Type-Options", "nosniff");
    c.header("Cache-Control", "no-store");
    await next();
    const ms = performance.now() - started;
    metrics.observe(routePath(c), c.res.status, ms);
    journal?.debug(`${c.req.method} ${c.req.path} ${c.res.status} ${Math.round(ms)} ms`);
  });
  app.use(limitUrl);
  // It often comes through a tunnel, under a name of the tunnel's, and its secret guards it.
  app.post("/webhooks/gitlab", limitBody(LIMITS.webhookBytes), createWebhook(settings.webhookSecret, onHint));
  app.use(checkHostAndOrigin(isPublic, settings.allowedHosts), limitBody(LIMITS.bodyBytes));
  app.get("/healthz", (c) => c.json({ ok: true }));
  app.route("/", consoleEntrance(engine));

  app.use(authenticate(engine, isPublic));
  app.get("/readyz", async (c) => {
    const { head, position, rebuild } = await engine.state();
    if (position === 0 && head > 0) throw notReady(rebuild?.position ?? 0, head);
    return c.json({ ok: true, data: { position, lag: Math.max(0, head - position) } });
  });
  app.get("/metrics", metrics.render);
  app.get("/openapi.json", (c) => {
    document ??= openApiDocument();
    return c.json(document);
  });
  app.post("/mcp", async (c) => (await import("./mcp/http.ts")).answerMcp(c, options.refresh));
  app.get("/v1/changes/stream", (c) => streamChanges(c, engine, stopping));
  app.route("/v1", queryRoutes());
  app.route("/", pageRoutes());

  app.notFound((c) => noSuchRoute(c, app));
  app.onError((error, c) => {
    if (explain(error).code === "INTERNAL")
      journal?.warn(`${c.req.method} ${c.req.path} failed: ${error.message}`);
    return errorReply(c, error);
  });
  return app;
}
