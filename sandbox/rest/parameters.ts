import { parseMicros } from "../model/clock.ts";
import { type Context, rejectParameter, type SandboxRequest } from "../server/exchange.ts";

export type RestCall = Context & Pick<SandboxRequest, "path" | "query">;

/** The first choice is the default. */
export function choice<const T extends string>({ query }: RestCall, name: string, choices: [T, ...T[]]): T {
  const value = query[name] ?? choices[0];
  return choices.find((known) => known === value) ?? rejectParameter(name, "does not have a valid value");
}

export function flag({ query }: RestCall, name: string): boolean | undefined {
  const value = query[name]?.toLowerCase();
  if (value === undefined) return undefined;
  if (!["true", "false", "1", "0"].includes(value)) rejectParameter(name);
  return value === "true" || value === "1";
}

const toInteger = (name: string, text: string) =>
  /^-?\d+$/.test(text) ? Number(text) : rejectParameter(name);

export const integer = ({ query }: RestCall, name: string) =>
  query[name] ? toInteger(name, query[name]) : undefined;

export const integers = ({ query }: RestCall, name: string) =>
  (query[`${name}[]`] ?? query[name])?.split(",").map((text) => toInteger(name, text));

export function time({ query }: RestCall, name: string): number | undefined {
  if (!query[name]) return undefined;
  const micros = parseMicros(query[name]);
  return Number.isNaN(micros) ? rejectParameter(name) : micros;
}
