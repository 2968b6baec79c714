/** Reads a project or group as people name it: a path, an id, a web URL or a clone URL. */
import { LabbookError } from "../base/errors.ts";

interface Address {
  /** Where a URL says that GitLab is. An SSH address gives the host name alone. */
  url: URL | undefined;
  isSsh: boolean;
  path: string;
}

/** Far more than any address of a project. It bounds the time that the patterns below take. */
const LONGEST = 4096;
const PATH = /^[\w.][\w.+-]*(\/[\w.][\w.+-]*)*$/;
const PAGE_OF_PROJECT = /\/-(\/.*)?$|\/(issues|merge_requests)\/\d+(\/.*)?$/;

function addressOf(typed: string): Address {
  const text = typed.trim().replace(/^([\w.-]+@[\w.-]+):\/?(?!\/)/, "ssh://$1/");
  const url = text.includes("://") && URL.canParse(text) ? new URL(text) : undefined;
  if (!url) return { url, isSsh: false, path: text };
  const isSsh = !/^https?:$/.test(url.protocol);
  if (!isSsh) return { url, isSsh, path: url.pathname };
  // Other schemes allow a host that the web's do not, or none at all.
  const web = `https://${url.hostname}`;
  return URL.canParse(web)
    ? { url: new URL(web), isSsh, path: url.pathname }
    : { url: undefined, isSsh, path: text };
}

/** The instance that the first URL among the names points at. */
export const instanceNamedBy = (names: string[]): string | undefined =>
  names.map((name) => addressOf(name).url?.origin).find(Boolean);

function belowInstance({ url, isSsh, path }: Address, gitlabUrl: string): string {
  if (!url) return path;
  const base = new URL(gitlabUrl);
  const prefix = isSsh ? "/" : base.pathname.replace(/\/?$/, "/");
  const isSameHost = isSsh ? url.hostname === base.hostname : url.host === base.host;
  if (isSameHost && path.startsWith(prefix)) return path.slice(prefix.length);
  throw new LabbookError("SETTINGS", `${url.origin}${path} is not on this mirror's GitLab, ${gitlabUrl}.`, {
    suggestion: "One mirror holds one GitLab. For another, set LABBOOK_HOME and GITLAB_URL anew.",
  });
}

/** The path or id that GitLab's API takes. */
export function nameOf(typed: string, what: "project" | "group", gitlabUrl: string): string {
  const address = addressOf(typed.length <= LONGEST ? typed : "");
  const name = belowInstance(address, gitlabUrl)
    .replace(/%2f/gi, "/")
    .replace(PAGE_OF_PROJECT, "")
    .replace(/^\/+|\/+$/g, "")
    .replace(/\.git$/, "")
    .replace(address.url && what === "group" ? /^groups\// : /^$/, "");
  if (name.length <= 1024 && PATH.test(name) && !/(^|\/)\.+(\/|$)/.test(name)) return name;
  const shown = JSON.stringify(typed.replace(/\/\/[^/]*@/, "//").slice(0, 200));
  throw new LabbookError("USAGE", `${shown} names no ${what}.`, {
    suggestion: `Give its path (${what === "group" ? "group/subgroup" : "group/project"}), its id or its URL.`,
  });
}
