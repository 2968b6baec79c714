/** The few questions that `init` and `doctor` put to GitLab. They mirror nothing, so the log has none of them. */
import { z } from "zod";
import { DAY } from "../base/duration.ts";
import { LabbookError } from "../base/errors.ts";
import type { Settings } from "../base/settings.ts";
import { THREAD_QUERIES } from "../gitlab/bulk-queries.ts";
import { date, user } from "../gitlab/fields.ts";
import { project } from "../gitlab/project.ts";
import type { Fetch } from "../log/events.ts";
import { createTransport, type Transport } from "./http/transport.ts";
import { describeStatus, flawOf, refusesToken, tokenRefused, unreachable } from "./http/verdict.ts";

const ownToken = z.object({ scopes: z.array(z.string()), expires_at: date });
const metadata = z.object({ version: z.string() });

export interface TokenFacts {
  user: { id: number; username: string };
  /** Null for a kind of token that GitLab does not describe, such as OAuth's. */
  scopes: string[] | null;
  expires_at: string | null;
  /** By GitLab's clock. */
  days_left: number | null;
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

type ProbeSettings = Settings & { gitlabUrl: string };

function createProbe(transport: Transport, { gitlabUrl, gitlabToken, requestTimeout }: ProbeSettings) {
  async function send(request: Fetch["request"]) {
    const exchange = await transport.exchange(request, requestTimeout, new AbortController().signal);
    if (exchange.fault) throw unreachable(gitlabUrl, exchange.fault.message);
    const json = parsed(exchange.text);
    const expected = request.graphql ? "graphql" : "object";
    const flaw = exchange.status === 200 ? flawOf(exchange, json, expected) : describeStatus(exchange, json);
    return { exchange, json, flaw };
  }

  /** `value` is undefined where the status is one of `absent`. */
  async function get<T>(path: string, schema: z.ZodType<T>, absent: number[]) {
    const { exchange, json, flaw } = await send({ method: "GET", path: `/api/v4/${path}` });
    const { status, headers } = exchange;
    if (gitlabToken && refusesToken(exchange, json)) throw tokenRefused(gitlabUrl, `${flaw}`);
    const value = flaw ? undefined : schema.safeParse(json).data;
    const isAbsent = json !== undefined && absent.includes(status ?? 0);
    if (value === undefined && !isAbsent) throw unreachable(gitlabUrl, flaw ?? "the reply is not GitLab's");
    return { value, now: Date.parse(headers.date ?? "") || Date.now() };
  }

  return {
    /** Undefined without a token: GitLab tells it only to its users. */
    version: async () => (await get("version", metadata, gitlabToken ? [403] : [401])).value?.version,

    /** Throws unless the token is good for a sync. */
    async token(): Promise<TokenFacts> {
      const { value: own, now } = await get("personal_access_tokens/self", ownToken, [400, 403, 404]);
      if (own && !own.scopes.some((scope) => scope === "read_api" || scope === "api")) {
        throw tokenRefused(
          gitlabUrl,
          `it lacks the read_api scope, and has ${own.scopes.join(", ") || "none"}`,
        );
      }
      const { value: viewer } = await get("user", user, [403]);
      if (!viewer) throw tokenRefused(gitlabUrl, "its user may not use the API");
      const expires_at = own?.expires_at ?? null;
      return {
        user: { id: viewer.id, username: viewer.username },
        scopes: own?.scopes ?? null,
        expires_at,
        // It stops working as that day begins, in UTC.
        days_left: expires_at === null ? null : Math.ceil((Date.parse(expires_at) - now) / DAY),
      };
    },

    async project(name: string) {
      const { value } = await get(`projects/${encodeURIComponent(name)}`, project, [401, 403, 404]);
      if (value) return value;
      throw new LabbookError("NOT_FOUND", `GitLab shows no project ${name}.`, {
        suggestion: gitlabToken
          ? "Check its path, and that the token's user is a member."
          : "Check its path. A private project needs a token: set GITLAB_TOKEN.",
      });
    },

    /** Tries the bulk queries that a sync would send. Each value says why one fails, or is undefined. */
    async bulkFlaws(path: string) {
      const flawOfQuery = async (query = "") => {
        const graphql = { query, variables: { path, iids: ["1"], first: 1 } };
        return (await send({ method: "POST", path: "/api/graphql", graphql })).flaw;
      };
      const [withStatus, plain] = THREAD_QUERIES.issue;
      const status = await flawOfQuery(withStatus);
      const issues = status && (await flawOfQuery(plain));
      return { status, threads: issues ?? (await flawOfQuery(THREAD_QUERIES.merge_request.at(-1))) };
    },
  };
}

export type Probe = ReturnType<typeof createProbe>;

/** It sends `gitlabToken` if there is one, and runs no token command. */
export function withProbe<T>(settings: ProbeSettings, work: (probe: Probe) => Promise<T>): Promise<T> {
  const transport = createTransport(settings);
  return work(createProbe(transport, settings)).finally(transport.close);
}

const EXPIRY_NOTICE_DAYS = 14;

export const expiryNotice = ({ expires_at, days_left }: TokenFacts): string | undefined =>
  days_left !== null && days_left <= EXPIRY_NOTICE_DAYS
    ? `The token expires on ${expires_at}, in ${days_left} ${days_left === 1 ? "day" : "days"}.`
    : undefined;
