import type { Store } from "../model/store.ts";
import type { User } from "../model/types.ts";
import type { Viewer } from "../model/visibility.ts";
import { json, Refusal, refuse, type SandboxRequest } from "./exchange.ts";

/** It derives from the user alone, so it still works after the server is restarted. */
export const tokenFor = (user: User) => `sandbox-token-${user.id}`;

export function authenticate(world: Store, request: SandboxRequest, revoked: Set<string>): Viewer {
  const token = request.headers["private-token"] ?? request.headers.authorization?.replace(/^Bearer /i, "");
  if (!token) return null;
  const user = [...world.users.values()].find((candidate) => tokenFor(candidate) === token);
  if (user && !revoked.has(tokenFor(user))) return user;
  if (request.path === "/api/graphql")
    throw new Refusal(json({ errors: [{ message: "Invalid token" }] }, 401));
  if (!user) refuse(401, "Unauthorized");
  throw new Refusal(json({ error: "invalid_token", error_description: "Token was revoked." }, 401));
}
