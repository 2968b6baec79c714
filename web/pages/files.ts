/** Who knows a file or a folder, and why it is as it is. */
import { who } from "../../queries/people/who.ts";
import { projects } from "../../queries/records/catalogs.ts";
import { paths } from "../../queries/records/paths.ts";
import { type Trace, trace } from "../../queries/story/trace.ts";
import { badge, bar, empty, heading, mistake, padded, pager, panel, rows, table } from "../kit/blocks.ts";
import { ago, counted, number } from "../kit/format.ts";
import { type Content, type Html, html, separated } from "../kit/html.ts";
import { entry, itemEntry, stateOf, titleLink } from "../kit/items.ts";
import { fileLink, link, person, varied } from "../kit/links.ts";
import { threadBlock } from "../kit/threads.ts";
import { orMistake, type PageMaker, type Visit } from "../visit.ts";

const LISTED_PATHS = 200;

async function folder({ ask, given }: Visit, path = ""): Promise<Content> {
  const project = given("project");
  const { data, meta } = await ask(paths, { path: path || undefined, project, limit: LISTED_PATHS });
  const list = table(data, [
    ["Path", (row) => fileLink(row.path, project, row.path.slice(path.length)), "fill"],
    ["Merge requests", (row) => number(row.merge_request_count), "number"],
  ]);
  return panel("Changed files", [
    list || empty("No files yet", "The files that merge requests change show here after a `labbook sync`."),
    meta.next_cursor && padded(`Only the first ${LISTED_PATHS} are listed. Type a path to reach the others.`),
  ]);
}

async function experts({ ask, given, url }: Visit, path: string): Promise<Content> {
  const all_history = given("history") === "all";
  const { data } = await ask(who, { path, project: given("project"), all_history });
  const best = data.experts?.[0]?.score ?? 0;
  const list = (data.experts ?? []).map(
    ({ username, name, score, authored, reviewed, last_active_at }) =>
      html`<div class="spread"><span>${person(username)} <span class="details">${name}</span></span>
        <span class="details">${counted(score, "point")}</span></div>${bar(score, best)}
        <div class="details">${separated([`wrote ${authored}`, `reviewed ${reviewed}`, ago(last_active_at)])}</div>`,
  );
  const span = link(
    varied(url, { history: all_history ? undefined : "all" }),
    all_history ? "Recent only" : "All history",
  );
  return panel(
    "Experts",
    rows(list) || empty("Nobody", "Authors and reviewers of merge requests here earn points."),
    span,
  );
}

function chain(
  { merge_request, change, issues, discussions }: Trace["chains"][number],
  isOpen: boolean,
): Html {
  const reasons = issues.map((each) =>
    entry({
      state: stateOf(each),
      title: titleLink(each.ref, each.title),
      details: [[each.relation, " ", each.ref]],
    }),
  );
  const details = [person(merge_request.author), ago(merge_request.merged_at ?? merge_request.updated_at)];
  const threads =
    discussions.length > 0 &&
    html`<details${isOpen && html` open`}><summary class="details">${counted(discussions.length, "review thread")}</summary>
      <div class="stack">${discussions.map((thread) => threadBlock(thread, merge_request))}</div></details>`;
  return html`${itemEntry(merge_request, { details: [...details, change && change !== "modified" && badge(change)] })}
    <div class="reasons">${reasons}${threads}</div>`;
}

function breadcrumbs(path: string, project: string | undefined): Content {
  const parts = path.match(/[^/]+\/?/g) ?? [];
  return parts.map((part, at) => fileLink(parts.slice(0, at + 1).join(""), project, part));
}

async function atPath(visit: Visit, typed: string): Promise<Html> {
  const project = visit.given("project");
  const answer = await visit.ask(trace, { path: typed, project, cursor: visit.given("cursor") });
  const { path, paths: names, line, chains } = answer.data;
  const earlier = names.filter((name) => name !== path);
  const list = chains.map((each, at) => chain(each, line !== null || at === 0));
  const nothing = empty(
    "No merge request touched this path",
    link(varied(visit.url, { path: undefined }), "Browse the known files"),
  );
  return html`<div><h2 class="crumbs">${breadcrumbs(path, project)}${line !== null && html`<span class="path">:${line}</span>`}</h2>
      ${
        earlier.length > 0 &&
        html`<p class="details">Also known as ${separated(
          earlier.map((name) => html`<code>${name}</code>`),
          ", ",
        )}</p>`
      }</div>
    <div class="columns side-first"><div class="stack">
      ${path.endsWith("/") && (await folder(visit, path))}
      ${panel("Trace", rows(list) || nothing, "Merge requests, their issues and their reviews")}
      ${pager(visit.url, answer, list.length)}
    </div>${await experts(visit, path)}</div>`;
}

export const files: PageMaker = async (visit) => {
  const [typed, project] = [visit.given("path"), visit.given("project")];
  const { data: known } = await visit.ask(projects, { limit: 1000 });
  const { body, status } = await orMistake(
    async () => (typed ? atPath(visit, typed) : html`${await folder(visit)}`),
    (error) =>
      mistake(error, (name) =>
        link(
          varied(visit.url, known.some(({ path }) => path === name) ? { project: name } : { path: name }),
          name,
        ),
      ),
  );
  const options = known.map(
    ({ path }) => html`<option${path === project && html` selected`}>${path}</option>`,
  );
  const form = html`<form class="box" action="/files">
    <input name="path" value="${typed}" placeholder="src/auth/, login.ts or login.ts:42" aria-label="Path" accesskey="f"
      autocapitalize="off" spellcheck="false">
    <select name="project" aria-label="Project"><option value="">All projects</option>${options}</select>
    <button>Look up</button>
  </form>`;
  const lead = "Who knows a file or a folder, and why it is as it is.";
  return { title: typed ?? "Files", status, body: html`${heading("Files", lead)}${form}${body}` };
};
