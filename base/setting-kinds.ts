import { DURATION_FORMS, parseDuration } from "./duration.ts";
import { absolutePath } from "./home.ts";

/** Reads a value as it was saved or typed. Undefined means that it is not of this kind. */
export interface Kind<T> {
  expects: string;
  read(value: unknown): T | undefined;
}

const trimmed = (value: unknown) =>
  typeof value === "string" || typeof value === "number" ? String(value).trim() : undefined;

/** Docker's env files and cmd.exe's `set` leave the quotes in a value. */
export const unquoted = (typed: string): string => typed.trim().replace(/^(["'])([^"']*)\1$/, "$2");

const fromText = <T>(expects: string, read: (text: string) => T | undefined): Kind<T> => ({
  expects,
  read(value) {
    const typed = trimmed(value);
    return typed === undefined ? undefined : read(typed);
  },
});

export const text = fromText("text", (typed) => typed);
// In JSON, "C:\temp\new" holds a tab and a line break.
export const path = fromText("a path, with each backslash doubled in JSON", (typed) =>
  /\p{Cc}/u.test(typed) ? undefined : absolutePath(typed),
);
export const duration = fromText(DURATION_FORMS, parseDuration);

export const secret = fromText("a token with no spaces or line breaks inside it", (typed) => {
  const bare = unquoted(typed);
  return /^[\x21-\x7e]+$/.test(bare) ? bare : undefined;
});

export const number = (least: number, most: number, { whole = true } = {}) =>
  fromText(`a ${whole ? "whole " : ""}number from ${least} to ${most}`, (typed) => {
    const value = /^\d+(\.\d+)?$/.test(typed) ? Number(typed) : Number.NaN;
    return value >= least && value <= most && (!whole || Number.isInteger(value)) ? value : undefined;
  });

export const toggle: Kind<boolean> = {
  expects: "true or false",
  read(value) {
    const typed = String(value).trim();
    if (/^(1|true|yes|on)$/i.test(typed)) return true;
    return /^(0|false|no|off)$/i.test(typed) ? false : undefined;
  },
};

export const oneOf = <T extends string>(names: readonly T[]) =>
  fromText(`one of ${names.join(", ")}`, (typed) =>
    names.find((name) => name === typed.toLowerCase().replaceAll("-", "_")),
  );

/** An array, or text with commas between the entries. */
export const listOf = <T>(kind: Kind<T>): Kind<T[]> => ({
  expects: `a list in which each entry is ${kind.expects}`,
  read(value) {
    const entries: unknown[] | undefined = Array.isArray(value) ? value : trimmed(value)?.split(",");
    const values = entries?.filter((entry) => trimmed(entry) !== "").map(kind.read);
    return values?.every((entry) => entry !== undefined) ? values : undefined;
  },
});

const LOOPBACK = /^(localhost|127\.[\d.]+|\[::1\])(:|\/|$)/i;

/** The API, and the pages from which people copy the address. */
const BELOW_INSTANCE =
  /\/(api(\/v4(\/.*)?|\/graphql)?|users\/sign_in|dashboard(\/.*)?|-\/(user_settings|profile)\/.*)$/i;

/** An instance's base URL, with no trailing slash, API path or credentials. */
export const gitlabUrl = fromText("the instance's URL, such as https://gitlab.example.com", (typed) => {
  const scheme = typed.includes("://") ? "" : LOOPBACK.test(typed) ? "http://" : "https://";
  const url = URL.canParse(scheme + typed) ? new URL(scheme + typed) : undefined;
  // A slip in the scheme, as in `https:/host`, would make the scheme the host.
  if (!url || !/^https?:$/.test(url.protocol) || /^https?$/.test(url.hostname)) return undefined;
  const segments = url.pathname.split("/").filter(Boolean);
  const subPath = ["", ...segments].join("/").replace(BELOW_INSTANCE, "");
  // These are a project's, and nothing tells where the instance's part of them ends.
  return /\/-(\/|$)|\.git$/.test(subPath) ? undefined : url.origin + subPath;
});
