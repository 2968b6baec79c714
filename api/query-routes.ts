import { type Context, Hono } from "hono";
import { LabbookError, refused } from "../base/errors.ts";
import { catalog, inputOfPlaceholder } from "../queries/catalog.ts";
import type { RawInput } from "../queries/input.ts";
import type { ApiEnv } from "./context.ts";

/** Each parameter with all its values. Hono's own reading drops some odd names, which must be refused. */
export function parametersOf(c: Context): RawInput {
  const given = new URL(c.req.url).searchParams;
  return Object.fromEntries([...new Set(given.keys())].map((name) => [name, given.getAll(name)]));
}

function inputOf(c: Context): RawInput {
  const input = parametersOf(c);
  for (const [placeholder, value] of Object.entries<string>(c.req.param())) {
    const name = inputOfPlaceholder(placeholder);
    if (Object.hasOwn(input, name)) {
      throw new LabbookError("USAGE", `${name} is given by the path.`, {
        suggestion: "Leave the parameter out.",
      });
    }
    if (placeholder === "iid" && !/^\d+$/.test(value))
      throw refused("iid", value, "the item's number within its project");
    input[name] = value;
  }
  return input;
}

/** One route for each query. */
export function queryRoutes(): Hono<ApiEnv> {
  const routes = new Hono<ApiEnv>();
  for (const { name, route } of catalog()) {
    routes.get(route.replace(/\{(\w+)\}/g, ":$1"), async (c) => c.json(await c.var.ask(name, inputOf(c))));
  }
  return routes;
}
