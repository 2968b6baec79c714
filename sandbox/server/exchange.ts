import type { IncomingHttpHeaders } from "node:http";
import type { Store } from "../model/store.ts";
import type { Viewer } from "../model/visibility.ts";

export interface LoggedRequest {
  method: string;
  /** As sent, without the base path or query: `/api/v4/projects/acme%2Fapi/issues`. */
  path: string;
  /** An array, such as `iids[]`, is joined with commas. Of any other repeated parameter, the last counts. */
  query: Record<string, string>;
  /** A GraphQL operation's name, or `anonymous`. */
  operation?: string;
  /** 0 until it is answered. */
  status: number;
}

export interface SandboxRequest extends Omit<LoggedRequest, "status"> {
  headers: IncomingHttpHeaders;
  body: string;
}

export interface Reply {
  status: number;
  /** Names are in lower case. The content type is JSON unless given. */
  headers?: Record<string, string>;
  body: string;
  /** Sends half of the body, then drops the connection. */
  cutOff?: boolean;
}

/** Who is asking, and of which GitLab. */
export interface Context {
  world: Store;
  viewer: Viewer;
  /** The instance's configured URL, which need not be the one that it is reached at. */
  origin: string;
  edition: "ee" | "ce";
}

export const json = (value: unknown, status = 200, headers: Reply["headers"] = {}): Reply => ({
  status,
  headers,
  body: JSON.stringify(value),
});

/** Thrown to end a request early, as GitLab's `not_found!` and its like do. */
export class Refusal extends Error {
  readonly reply: Reply;

  constructor(reply: Reply) {
    super(reply.body);
    this.reply = reply;
  }
}

export function refuse(status: number, message: string): never {
  throw new Refusal(json({ message: `${status} ${message}` }, status));
}

export function rejectParameter(name: string, problem = "is invalid"): never {
  throw new Refusal(json({ error: `${name} ${problem}` }, 400));
}
