import type * as kind from "./setting-kinds.ts";

export interface Setting<T> {
  kind: kind.Kind<NonNullable<T>>;
  fallback: T;
  summary: string;
  /** The environment variable, where it is not the key in upper snake case after `LABBOOK_`. */
  variable?: string;
  /** The value never appears in a message. */
  secret?: boolean;
}

type Extra = Pick<Setting<unknown>, "variable" | "secret">;

export const setting = <T>(of: kind.Kind<NonNullable<T>>, fallback: T, summary: string, extra?: Extra) =>
  ({ kind: of, fallback, summary, ...extra }) as Setting<T>;

export const optional = <T>(of: kind.Kind<NonNullable<T>>, summary: string, extra?: Extra) =>
  setting<T | undefined>(of, undefined, summary, extra);
