/** Whether an exchange gave a usable reply, and if not, what a person should be told. */
import { LabbookError } from "../../base/errors.ts";
import type { Exchange } from "./transport.ts";

/** `list` and `object` say what the JSON must be. */
export type Expected = "list" | "object" | "graphql";

interface ErrorReply {
  message?: unknown;
  error?: unknown;
  error_description?: unknown;
  errors?: unknown;
}

function gitlabSays(json: unknown): string {
  const { message, error, error_description, errors } = (json ?? {}) as ErrorReply;
  const said =
    error_description ?? message ?? error ?? (errors as ErrorReply[] | undefined)?.[0]?.message ?? "";
  return (typeof said === "string" ? said : JSON.stringify(said)).slice(0, 300);
}

/** Why a reply with status 200 cannot be used. */
export function flawOf({ text }: Exchange, json: unknown, expected: Expected): string | undefined {
  if (json === undefined) {
    return /^\s*</.test(text)
      ? "a web page came in place of JSON, such as a sign-in page"
      : "the reply is not whole JSON";
  }
  if (json === null || typeof json !== "object" || Array.isArray(json) !== (expected === "list")) {
    return `the reply is not ${expected === "list" ? "a list" : "an object"}`;
  }
  const { errors } = json as ErrorReply;
  // GraphQL sends partial data together with its errors.
  const hasErrors = expected === "graphql" && Array.isArray(errors) && errors.length > 0;
  return hasErrors ? `GraphQL error: ${gitlabSays(json)}` : undefined;
}

export function describeStatus({ status, headers }: Exchange, json: unknown): string {
  if (headers.location) return `HTTP ${status}, a redirect to ${headers.location}`;
  const said = gitlabSays(json).replace(/^\d{3} /, "");
  return said ? `HTTP ${status} (${said})` : `HTTP ${status}`;
}

export function refusesToken({ status }: Exchange, json: unknown): boolean {
  return (
    status === 401 || (status === 403 && (json as ErrorReply | undefined)?.error === "insufficient_scope")
  );
}

export const tokenRefused = (gitlabUrl: string, cause: string) =>
  new LabbookError("TOKEN_REFUSED", `${gitlabUrl} refused the token: ${cause}.`, {
    suggestion: `Set GITLAB_TOKEN to a current token with the read_api scope, from ${gitlabUrl}/-/user_settings/personal_access_tokens.`,
  });

export const unreachable = (gitlabUrl: string, cause: string) =>
  new LabbookError("GITLAB_UNREACHABLE", `GitLab at ${gitlabUrl} cannot be reached: ${cause}.`, {
    suggestion: cause.startsWith("TLS")
      ? "If a private CA signed its certificate, name the CA's PEM file in LABBOOK_CA_FILE or NODE_EXTRA_CA_CERTS."
      : "Check GITLAB_URL (with its sub-path, if it has one), your network and HTTPS_PROXY. The next sync goes on where this one stopped.",
  });
