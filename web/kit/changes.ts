/** An observed change: what it was, the values on both sides, and the fetch that showed it. */
import { TEXT_FIELDS } from "../../projections/models/changes.ts";
import type { ChangeRow } from "../../queries/audit/changes-rows.ts";
import { badge } from "./blocks.ts";
import { textDiff } from "./diff.ts";
import { shortened, spelled } from "./format.ts";
import { type Content, type Html, html, separated } from "./html.ts";
import { fetchLink, person } from "./links.ts";

function subjectOf({ subject, change, field, author, item_type }: ChangeRow): Content {
  if (subject === "item")
    return html`<strong>${spelled((change === "edited" && field) || item_type)}</strong>`;
  return html`<strong>${field === "resolved" ? "thread" : "comment"}</strong> by ${person(author)}`;
}

function values({ change, field, before, after }: ChangeRow): Content {
  if (field === null || field === "resolved") return null;
  if (TEXT_FIELDS.includes(field)) {
    if (before === null && after === null) return html`<p class="details">Only an admin sees the text.</p>`;
    if (change === "created") return html`<p class="excerpt muted">${shortened(String(after), 240)}</p>`;
    return textDiff(String(before ?? ""), String(after ?? ""));
  }
  const [old, now] = [[before ?? []].flat(), [after ?? []].flat()];
  const only = (list: unknown[], others: unknown[]) =>
    list.filter((each) => !others.includes(each)).map(String);
  const removed = only(old, now).map((each) => html`<del>${each}</del>`);
  const added = only(now, old).map((each) => html`<ins>${each}</ins>`);
  return html`<div class="diff">${separated([...removed, ...added], " ")}</div>`;
}

/** `where` says which item, or when, for a list that does not. */
export const changeEntry = (row: ChangeRow, seesAll: boolean, where: Content[] = []): Html =>
  html`<div class="spread">
    <span>${badge(row.change)} ${subjectOf(row)} <span class="details">${separated(where)}</span></span>
    ${seesAll && fetchLink(row.position)}
  </div>${values(row)}`;
