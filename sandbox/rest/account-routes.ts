import { sha1 } from "../model/lookup.ts";
import type { User } from "../model/types.ts";
import { canSeeItem, todosOf } from "../model/visibility.ts";
import { json, type Reply, refuse } from "../server/exchange.ts";
import { renderTodo } from "./entities/children.ts";
import { renderUser } from "./entities/directory.ts";
import { page } from "./paging.ts";
import { choice, type RestCall } from "./parameters.ts";

const metadata = ({ edition }: RestCall) =>
  json({
    version: edition === "ee" ? "18.9.0-ee" : "18.9.0",
    revision: sha1(edition).slice(0, 11),
    kas: { enabled: false, externalUrl: null, version: null },
    enterprise: edition === "ee",
  });

function listTodos(call: RestCall, user: User): Reply {
  const todos = todosOf(call.world, user, choice(call, "state", ["pending", "done"]));
  return page(call, todos.reverse(), (todo) =>
    canSeeItem(user, todo.target) ? renderTodo(call, todo) : undefined,
  );
}

const ROUTES = new Map<string, (call: RestCall, user: User) => Reply>([
  [
    "user",
    (call, user) => json({ ...renderUser(call, user), bot: user.bot, email: `${user.username}@example.com` }),
  ],
  ["metadata", metadata],
  ["version", metadata],
  ["todos", listTodos],
  [
    "personal_access_tokens/self",
    (_call, { id }) =>
      json({
        id,
        name: "sandbox",
        scopes: ["read_api"],
        active: true,
        revoked: false,
        user_id: id,
        expires_at: null,
      }),
  ],
]);

export const answerAccount = (call: RestCall, route: string) =>
  ROUTES.get(route)?.(call, call.viewer ?? refuse(401, "Unauthorized"));
