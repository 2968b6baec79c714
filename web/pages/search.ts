import { parseFilter } from "../../queries/parts/filter.ts";
import { parseRef } from "../../queries/parts/ref.ts";
import { issue, mergeRequest } from "../../queries/records/item-details.ts";
import { SEARCH_FILTERS } from "../../queries/search/filters.ts";
import type { Hit } from "../../queries/search/hits.ts";
import { search } from "../../queries/search/search.ts";
import { badge, choicesOf, empty, heading, mistake, notice, pager, panel, rows } from "../kit/blocks.ts";
import { filterBox } from "../kit/filter-box.ts";
import { ago, counted } from "../kit/format.ts";
import { type Content, type Html, html } from "../kit/html.ts";
import { entry, labels, titleLink } from "../kit/items.ts";
import { address, itemAddress, LISTS, link, person, term } from "../kit/links.ts";
import { splitAtMatches } from "../plain/matches.ts";
import { orMistake, type PageMaker, type Visit } from "../visit.ts";

const FIELDS = Object.keys(SEARCH_FILTERS);

const marked = (text: string, words: string[]): Content =>
  splitAtMatches(text, words).map((part, at) => (at % 2 === 1 ? html`<mark>${part}</mark>` : part));

const hitEntry = (hit: Hit): Html =>
  entry({
    state: hit.state,
    title: [
      titleLink(hit.ref, marked(hit.title, hit.matched), hit.note_id),
      " ",
      labels({ type: hit.item_type, labels: hit.labels }),
    ],
    excerpt: hit.snippet !== hit.title && marked(hit.snippet, hit.matched),
    details: [hit.ref, hit.path, person(hit.author), ago(hit.created_at)],
    aside: badge(hit.note_id === null ? hit.item_type : "comment"),
  });

async function results({ ask, given, url }: Visit, typed: string): Promise<Html> {
  const { terms, text, complaints } = parseFilter(typed, FIELDS);
  if (text === "") {
    const lists = [
      "To list without words, filter the ",
      link(address(LISTS.issue, { filter: typed || undefined }), "issues"),
      " or the ",
      link(address(LISTS.merge_request, { filter: typed || undefined }), "merge requests"),
      ".",
    ];
    return html`<div class="panel">${empty("Type some words, or an item such as group/project#42", lists)}</div>`;
  }
  const filter = terms
    .flatMap(({ field, value, negated }) => (field ? `${negated ? "-" : ""}${term(field, value)}` : []))
    .join(" ");
  const input = {
    q: text,
    type: given("type"),
    filter: filter || undefined,
    cursor: given("cursor"),
    total: true,
  };
  const answer = await ask(search, input);
  const kinds = choicesOf(url, "type", [
    ["", "All"],
    ["issue", "Issues"],
    ["mr", "Merge requests"],
    ["note", "Comments"],
  ]);
  const nothing = empty(
    "Nothing matches",
    "Try fewer conditions, other words, or the start of a word, as in `retr*`.",
  );
  return html`${complaints.map((each) => notice("warn", `${each} It was searched for as a word.`))}
    ${panel(counted(answer.meta.total ?? answer.data.length, "result"), rows(answer.data.map(hitEntry)) || nothing, kinds)}
    ${pager(url, answer, answer.data.length)}`;
}

export const searchPage: PageMaker = async (visit) => {
  const typed = visit.given("q");
  const type = parseRef(typed ?? "")?.type;
  // A bare number, such as 404, has no type: it is a word to search for.
  if (type) {
    const input = { ref: typed, include_gone: visit.seesAll };
    return {
      redirect: itemAddress((await visit.ask(type === "issue" ? issue : mergeRequest, input)).data.ref),
    };
  }
  const { body, status } = await orMistake(() => results(visit, typed ?? ""), mistake);
  const words = html`Other words are looked for in titles, descriptions and comments, with <code>"phrases"</code>,
    <code>prefix*</code>, <code>AND</code>, <code>OR</code> and <code>NOT</code>.`;
  const box = filterBox({ action: "/search", name: "q", typed, label: "Search", fields: FIELDS, words });
  return {
    title: typed ? `Search for ${typed}` : "Search",
    status,
    body: html`${heading("Search")}${box}${body}`,
  };
};
