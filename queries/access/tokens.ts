/** The API's own tokens. Only a hash of each is kept; a token is random enough to need no salt. */
import { hash, randomBytes } from "node:crypto";
import { LabbookError } from "../../base/errors.ts";
import type { StateList } from "../../projections/state.ts";
import { checkName } from "../names.ts";

/** What a caller may see. The local user has no `Access`, and sees everything. */
export interface Access {
  /** Confidential issues, internal notes, and deleted or earlier text. */
  admin: boolean;
  /** Patterns of project paths. Null is every project. */
  projects: string[] | null;
}

interface TokenInfo extends Access {
  name: string;
  created_at: string;
  revoked_at: string | null;
}

type StoredToken = TokenInfo & { sha256: string };

export type Verdict =
  { kind: "open" } | { kind: "refused" } | { kind: "granted"; name: string; access: Access };

const infoOf = ({ name, admin, projects, created_at, revoked_at }: StoredToken): TokenInfo => ({
  name,
  admin,
  projects,
  created_at,
  revoked_at,
});

function checkPatterns(patterns: string[]): string[] {
  const split = patterns
    .flatMap((each) => each.split(","))
    .map((each) => each.trim().replace(/^\/+|\/+$/g, ""));
  const bad = split.find((each) => !/^[\w.*+/-]{1,255}$/.test(each));
  if (bad === undefined) return split;
  throw new LabbookError("USAGE", `${JSON.stringify(bad)} is no pattern of project paths.`, {
    suggestion: "Write a project's path, a group's, or one with * in it, such as 'acme/*'.",
  });
}

export function createTokens(list: StateList<StoredToken>, now: () => Date) {
  const isActive = (name: string) => (each: TokenInfo) => each.name === name && each.revoked_at === null;
  return {
    listTokens: async (): Promise<TokenInfo[]> => (await list.read()).map(infoOf),

    async createToken(request: { name: string; admin?: boolean; projects?: string[] | undefined }) {
      const name = checkName(request.name, "token");
      const token = `lbk_${randomBytes(32).toString("base64url")}`;
      const stored: StoredToken = {
        name,
        admin: request.admin ?? false,
        projects: request.projects?.length ? checkPatterns(request.projects) : null,
        created_at: now().toISOString(),
        revoked_at: null,
        sha256: hash("sha256", token),
      };
      await list.change((all) => {
        if (!all.some(isActive(name))) return [...all, stored];
        throw new LabbookError("USAGE", `There is already a token named ${name}.`, {
          suggestion: "Choose another name, or revoke that one first.",
          actions: [`labbook token revoke ${name}`],
        });
      });
      return { ...infoOf(stored), token };
    },

    /** A revoked token stays in the list, so that revoking the last one does not open the server to all. */
    async revokeToken(name: string): Promise<{ name: string; revoked_at: string }> {
      const revoked_at = now().toISOString();
      await list.change((all) => {
        if (all.some(isActive(name)))
          return all.map((each) => (isActive(name)(each) ? { ...each, revoked_at } : each));
        throw new LabbookError("NOT_FOUND", `There is no active token named ${JSON.stringify(name)}.`, {
          suggestion: "See the names with `labbook token list`.",
          candidates: all.filter((each) => each.revoked_at === null).map((each) => each.name),
        });
      });
      return { name, revoked_at };
    },

    /** `open` says that no token has ever been made. */
    async authorize(token: string | null): Promise<Verdict> {
      const all = await list.read();
      if (all.length === 0) return { kind: "open" };
      const digest = token === null ? undefined : hash("sha256", token);
      const found = all.find((each) => each.sha256 === digest && each.revoked_at === null);
      if (!found) return { kind: "refused" };
      return { kind: "granted", name: found.name, access: { admin: found.admin, projects: found.projects } };
    },
  };
}
