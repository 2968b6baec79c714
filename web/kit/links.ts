/** Every address that a page links to is made here. */
import { type Content, html } from "./html.ts";

type Parameters = Record<string, string | number | null | undefined>;

export function address(path: string, parameters: Parameters): string {
  const present = Object.entries(parameters).flatMap(([name, value]): [string, string][] =>
    value === undefined || value === null ? [] : [[name, String(value)]],
  );
  return present.length > 0 ? `${path}?${new URLSearchParams(present)}` : path;
}

/** The same page with other parameters. A cursor belongs to one question, so it is dropped. */
export const varied = (url: URL, changed: Parameters): string =>
  address(url.pathname, { ...Object.fromEntries(url.searchParams), cursor: undefined, ...changed });

export const LISTS = { issue: "/issues", merge_request: "/merge_requests" } as const;

/** `acme/shop#42` is at /issues/acme/shop/42. */
export function itemAddress(ref: string, parameters: Parameters = {}, noteId?: number | null): string {
  const [, project = "", mark, iid] = /^(.*)([#!])(\d+)$/s.exec(ref.toWellFormed()) ?? [];
  const list = mark === "!" ? LISTS.merge_request : LISTS.issue;
  const path = [list, ...project.split("/").filter(Boolean).map(encodeURIComponent), iid].join("/");
  return address(path, parameters) + (noteId ? `#note_${noteId}` : "");
}

/** One term of the filter box. */
export const term = (field: string, value: string): string =>
  `${field}:${/^\w[\w./-]*$/.test(value) ? value : `"${value.replace(/["\\]/g, "\\$&")}"`}`;

/** GitLab's text may hold any URL at all. Only one for the web or for mail is ever a link. */
export function safeUrl(text: string | null, base?: string): string | undefined {
  const url = text !== null && URL.canParse(text, base) ? new URL(text, base) : undefined;
  return url && ["http:", "https:", "mailto:"].includes(url.protocol) ? url.href : undefined;
}

export const OUTWARD = "noopener noreferrer nofollow";

/** A link that leaves the console, or nothing where the URL is not safe. */
export function outward(url: string | null, text: Content, kind = ""): Content {
  const href = safeUrl(url);
  return href && html`<a class="outward ${kind}" href="${href}" rel="${OUTWARD}">${text}</a>`;
}

export const link = (href: string, text: Content): Content => html`<a href="${href}">${text}</a>`;

export const refLink = (ref: string, noteId?: number | null): Content =>
  html`<a class="ref" href="${itemAddress(ref, {}, noteId)}">${ref}</a>`;

export const runLink = (id: number | null): Content => id !== null && link(`/runs/${id}`, `Run ${id}`);

export const fetchLink = (position: number): Content =>
  html`<a class="fetch" href="/events/${position}">Raw fetch ${position}</a>`;

export const fileLink = (path: string, project: string | undefined, text = path): Content =>
  html`<a class="path" href="${address("/files", { path, project })}">${text}</a>`;

export const person = (name: string | null): Content =>
  name === null
    ? html`<span class="muted">someone</span>`
    : html`<a class="person" href="${address("/me", { user: name })}">@${name}</a>`;
