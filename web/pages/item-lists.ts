import { parseFilter } from "../../queries/parts/filter.ts";
import { ISSUE_FILTERS, MERGE_REQUEST_FILTERS } from "../../queries/records/item-filters.ts";
import { issues, mergeRequests } from "../../queries/records/item-lists.ts";
import { type Choice, choices, choicesOf, empty, heading, mistake, pager, rows } from "../kit/blocks.ts";
import { filterBox } from "../kit/filter-box.ts";
import { counted } from "../kit/format.ts";
import { html } from "../kit/html.ts";
import { itemEntry } from "../kit/items.ts";
import { address, link, varied } from "../kit/links.ts";
import { orMistake, type PageMaker } from "../visit.ts";

interface List {
  query: typeof issues | typeof mergeRequests;
  title: string;
  noun: string;
  fields: string[];
  /** By value. */
  states: Record<string, string>;
}

const PAGE_SIZE = 30;

/** Shortcuts that write the box's `state:` term, so that the box stays the whole truth. */
function stateChoices(url: URL, typed: string, states: List["states"]): Choice[] {
  const { terms, text } = parseFilter(typed, ["state"]);
  const chosen = terms.filter(({ field }) => field).map(({ value, negated }) => (negated ? "-" : value));
  return [["", "All"], ...Object.entries(states)].map(([state, name]) => [
    name,
    varied(url, { filter: `${state && `state:${state}`} ${text}`.trim() || undefined }),
    chosen.join() === state,
  ]);
}

const listPage =
  ({ query, title, noun, fields, states }: List): PageMaker =>
  async ({ ask, given, url }) => {
    const [filter, sort] = [given("filter"), given("sort")];
    const nothing = filter
      ? empty(`No ${noun} matches`, [
          link(varied(url, { filter: undefined }), "Clear the filter"),
          ", or ",
          link(address("/search", { q: filter }), "search the comments too"),
          ".",
        ])
      : empty(`No ${noun}s yet`, "They show here once `labbook sync` has mirrored a project that has some.");
    const { body, status } = await orMistake(async () => {
      const answer = await ask(query, {
        filter,
        sort,
        cursor: given("cursor"),
        limit: PAGE_SIZE,
        total: true,
      });
      return html`<section class="panel">
        <header>
          <h2>${counted(answer.meta.total ?? 0, noun)}</h2>
          <div class="spread">${choices("State", stateChoices(url, filter ?? "", states))}${choicesOf(
            url,
            "sort",
            [
              ["updated", "Last updated"],
              ["created", "Newest"],
            ],
          )}</div>
        </header>
        ${rows(answer.data.map((item) => itemEntry(item))) || nothing}
      </section>${pager(url, answer, answer.data.length)}`;
    }, mistake);
    const words = html`Other words must be in the title or the description.`;
    const box = filterBox({
      action: url.pathname,
      name: "filter",
      typed: filter,
      label: "Filter",
      fields,
      words,
      kept: { sort },
    });
    return { title, status, body: html`${heading(title)}${box}${body}` };
  };

export const issueList = listPage({
  query: issues,
  title: "Issues",
  noun: "issue",
  fields: Object.keys(ISSUE_FILTERS),
  states: { opened: "Open", closed: "Closed" },
});

export const mergeRequestList = listPage({
  query: mergeRequests,
  title: "Merge requests",
  noun: "merge request",
  fields: Object.keys(MERGE_REQUEST_FILTERS),
  states: { opened: "Open", merged: "Merged", closed: "Closed" },
});
