/** The pieces that pages are built from. */
import type { ErrorBody } from "../../base/errors.ts";
import type { Answer } from "../../queries/definition.ts";
import { number, spelled } from "./format.ts";
import { type Content, current, type Html, html, sentence } from "./html.ts";
import { varied } from "./links.ts";

export type Tone = "good" | "warn" | "bad" | "info" | "merged" | "plain";

const TONED: Record<Exclude<Tone, "plain">, string[]> = {
  good: ["opened", "succeeded", "success", "created", "added", "resolved", "back", "awaiting_response"],
  warn: ["partial", "interrupted", "needs_attention", "unresolved", "confidential", "internal"],
  bad: ["failed", "gone", "deleted", "stale"],
  info: ["closed", "running", "changed", "edited", "renamed", "not_started"],
  merged: ["merged"],
};

export const toneOf = (word: string | null): string =>
  Object.entries(TONED).find(([, words]) => words.includes(word ?? ""))?.[0] ?? "plain";

/** A state, in the colour that goes with its word. */
export const badge = (word: string, tone = toneOf(word)): Html =>
  html`<span class="badge ${tone}">${word === "opened" ? "open" : spelled(word)}</span>`;

export const heading = (title: Content, lead?: Content, aside?: Content): Html =>
  html`<header class="heading"><div><h1>${title}</h1>${lead && html`<p>${lead}</p>`}</div>${aside}</header>`;

export const panel = (title: Content, body: Content, aside?: Content): Html =>
  html`<section class="panel"><header><h2>${title}</h2>${aside && html`<div>${aside}</div>`}</header>${body}</section>`;

export const padded = (body: Content): Html => html`<div class="padded">${body}</div>`;

export const empty = (title: string, advice: Content): Html =>
  html`<div class="empty"><strong>${title}</strong><p>${typeof advice === "string" ? sentence(advice) : advice}</p></div>`;

export const rows = (list: Content[]): Content =>
  list.length > 0 && html`<ul class="rows">${list.map((row) => html`<li>${row}</li>`)}</ul>`;

export const notice = (tone: Tone, body: Content): Html =>
  html`<div class="notice ${tone}" role="${tone === "bad" ? "alert" : "note"}">${body}</div>`;

/** What was wrong with a form. `choose` turns each of the error's candidates into a link. */
export const mistake = (error: ErrorBody, choose: (candidate: string) => Content = (text) => text): Html =>
  notice(
    "bad",
    html`<strong>${sentence(error.message)}</strong> ${sentence(error.suggestion)}
      ${error.candidates.length > 0 && html`<ul>${error.candidates.map((each) => html`<li>${choose(each)}</li>`)}</ul>`}`,
  );

/** Names and values. One without a value is left out. */
export function facts(pairs: Record<string, Content>, kind = "facts"): Html {
  const present = Object.entries(pairs).filter(([, value]) => value && [value].flat().length > 0);
  return html`<dl class="${kind}">${present.map(([name, value]) => html`<div><dt>${name}</dt><dd>${value}</dd></div>`)}</dl>`;
}

/** A title, a cell, and classes: `number` aligns to the right, and `wide` is dropped on a phone. */
export type Column<T> = [title: string, cell: (row: T) => Content, kind?: string];

export const table = <T>(list: T[], columns: Column<T>[]): Content =>
  list.length > 0 &&
  html`<div class="scroll"><table>
    <thead><tr>${columns.map(([title, , kind]) => html`<th scope="col" class="${kind}">${title}</th>`)}</tr></thead>
    <tbody>${list.map((row) => html`<tr>${columns.map(([, cell, kind]) => html`<td class="${kind}">${cell(row)}</td>`)}</tr>`)}</tbody>
  </table></div>`;

export type Choice = [text: Content, href: string, isCurrent: boolean];

export const choices = (label: string, list: Choice[], kind: "tabs" | "pills" = "pills"): Html =>
  html`<nav class="${kind}" aria-label="${label}">${list.map(([text, href, isCurrent]) => html`<a href="${href}"${current(isCurrent)}>${text}</a>`)}</nav>`;

/** Links that set one parameter of this page. `usual` is the value that it has when it is absent. */
export const choicesOf = (
  url: URL,
  name: string,
  texts: [value: string, text: string][],
  usual = texts[0]?.[0],
): Html =>
  choices(
    name,
    texts.map(([value, text]) => [
      text,
      varied(url, { [name]: value === usual ? undefined : value }),
      value === (url.searchParams.get(name) || usual),
    ]),
  );

export function pager(url: URL, { meta }: Answer, shown: number): Content {
  const isLater = url.searchParams.has("cursor");
  if (!isLater && !meta.next_cursor) return null;
  return html`<nav class="pager" aria-label="Pages">
    <span class="muted">${meta.total !== undefined && `${number(shown)} of ${number(meta.total)}`}</span>
    ${isLater && html`<a class="button" href="${varied(url, {})}">First page</a>`}
    ${meta.next_cursor && html`<a class="button" rel="next" href="${varied(url, { cursor: meta.next_cursor })}">Next page</a>`}
  </nav>`;
}

/** A bar as long as its share of the whole. An attribute sets its width, since styles cannot be inline. */
export const bar = (value: number, whole: number): Html =>
  html`<svg class="bar" aria-hidden="true"><rect rx="3" height="100%" width="${Math.max(1, (100 * value) / (whole || 1)).toFixed(1)}%"/></svg>`;

const JSON_STRING = /("(?:[^"\\]|\\.)*":?)/;
const LONGEST_JSON = 2_000_000;

/** JSON with its keys and strings in colour. `whole` is where a very long one can be had uncut. */
export function jsonBlock(value: unknown, whole: string): Html {
  const text = JSON.stringify(value, null, 2);
  const isCut = text.length > LONGEST_JSON;
  const lines = (isCut ? text.slice(0, text.lastIndexOf("\n", LONGEST_JSON)) : text).split(JSON_STRING);
  const parts = lines.map((part, at) =>
    at % 2 === 0 ? part : html`<span class="${part.endsWith(":") ? "key" : "string"}">${part}</span>`,
  );
  return html`${isCut && padded(html`Only the start is shown. <a href="${whole}">The API has all of it.</a>`)}<pre class="json" tabindex="0">${parts}</pre>`;
}
