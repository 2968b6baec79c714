import { type Choice, choices, heading } from "../kit/blocks.ts";
import { type Content, html } from "../kit/html.ts";
import { link, varied } from "../kit/links.ts";
import type { Page, Visit } from "../visit.ts";

const LISTS = { "/runs": "Runs", "/changes": "Changes", "/events": "Log events" };

/** One of the audit's three lists. Only the changes are open to a token with limits. */
export function auditList({ seesAll }: Visit, path: keyof typeof LISTS, body: Content): Page {
  const tabs = Object.entries(LISTS).map(([href, text]): Choice => [text, href, href === path]);
  return {
    title: LISTS[path],
    body: html`${heading("Audit", "What labbook asked GitLab, what came back, and what it changed.")}
      ${seesAll && choices("Audit", tabs, "tabs")}${body}`,
  };
}

/** A list's title, which says so when the list is narrowed to one run. */
export function ofRun({ given, url }: Visit, title: string): Content {
  const run = given("run");
  if (!run) return title;
  return html`${title} of run ${run} <span class="details">${link(varied(url, { run: undefined }), "Show all runs")}</span>`;
}
