import type { Context } from "hono";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import { ERROR_CODES, toErrorBody } from "../base/errors.ts";
import type { Access } from "../queries/access/tokens.ts";
import type { Answer } from "../queries/definition.ts";
import type { RawInput } from "../queries/input.ts";

/** Runs a query within the caller's limits. Routes and pages get their data by nothing else. */
export type Ask = (query: string, input?: RawInput) => Promise<Answer>;

export interface ApiEnv {
  Variables: {
    ask: Ask;
    /** Undefined on a server that has no tokens. */
    access: Access | undefined;
  };
}

export function errorReply(c: Context, thrown: unknown, status?: ContentfulStatusCode): Response {
  const error = toErrorBody(thrown);
  if (error.code === "UNAUTHORIZED") c.header("WWW-Authenticate", 'Bearer realm="labbook"');
  if (error.code === "NOT_READY") c.header("Retry-After", "1");
  return c.json({ ok: false, error }, status ?? ERROR_CODES[error.code].status);
}
