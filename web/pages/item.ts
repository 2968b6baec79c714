/** An issue or a merge request. Each tab is a page of its own, and asks only for what it shows. */
import type { ItemRow } from "../../queries/parts/items.ts";
import { issue, mergeRequest } from "../../queries/records/item-details.ts";
import { references } from "../../queries/records/references.ts";
import { timeline } from "../../queries/story/timeline.ts";
import { referenceGraph, VERBS } from "../figures/reference-graph.ts";
import {
  badge,
  type Choice,
  choices,
  choicesOf,
  empty,
  heading,
  padded,
  panel,
  table,
} from "../kit/blocks.ts";
import { ago } from "../kit/format.ts";
import { type Content, html, separated } from "../kit/html.ts";
import { stateOf } from "../kit/items.ts";
import { itemAddress, outward, person, refLink } from "../kit/links.ts";
import { markdown } from "../kit/markdown.ts";
import { story } from "../kit/story.ts";
import { post, threadBlock } from "../kit/threads.ts";
import type { PageMaker, Visit } from "../visit.ts";
import { type Item, itemFacts } from "./item-facts.ts";
import { historyTab, versionSteps } from "./item-versions.ts";

/** More references than this make no picture. */
const DRAWN_REFERENCES = 100;
const USUAL_DEPTH = "2";
const EVIDENCE = { api: "GitLab's API", note_parse: "a note", description_parse: "the description" };

const isGone = (what: string) =>
  html`<div class="panel">${empty(`No ${what}`, "This item is no longer on GitLab. Its discussion and its history are kept.")}</div>`;

async function discussionTab(visit: Visit, item: Item, position: number): Promise<Content> {
  const description = item.description?.trim()
    ? markdown(item.description, item)
    : html`<p class="muted">No description.</p>`;
  return html`<div class="columns item"><div class="stack">
    ${await versionSteps(visit, item.ref, position)}
    <section class="panel">${post(item.author, [ago(item.created_at)], description)}</section>
    ${item.discussions.map((thread) => threadBlock(thread, item))}
    ${item.user_note_count === 0 && html`<p class="system">No comments.</p>`}
  </div>${itemFacts(item)}</div>`;
}

async function timelineTab({ ask, given, url }: Visit, { ref, gone_at }: Item): Promise<Content> {
  if (gone_at) return isGone("timeline");
  const depth = given("with") === "linked" ? 1 : 0;
  const { data } = await ask(timeline, { q: ref, depth, comments: 200, limit: 1000 });
  const scope = choicesOf(url, "with", [
    ["nothing", "This item"],
    ["linked", "With linked items"],
  ]);
  return panel("Timeline", story(data.events, ref), scope);
}

async function referencesTab({ ask, given, url }: Visit, item: Item): Promise<Content> {
  if (item.gone_at) return isGone("references");
  const input = { ref: item.ref, depth: given("depth") ?? USUAL_DEPTH, limit: DRAWN_REFERENCES };
  const { data, meta } = await ask(references, input);
  if (data.length === 0)
    return panel(
      "References",
      empty("No references", "Items that close, block, mention or relate to this one are drawn here."),
    );
  const depths = choicesOf(
    url,
    "depth",
    [
      ["1", "Direct"],
      ["2", "Two steps"],
      ["3", "Three steps"],
    ],
    USUAL_DEPTH,
  );
  const end = (ref: string, state: string | null) => (state ? refLink(ref) : ref);
  return [
    panel(
      "References",
      [
        referenceGraph(item, data),
        meta.next_cursor && padded(`Only the nearest ${DRAWN_REFERENCES} are shown.`),
      ],
      depths,
    ),
    panel(
      "Evidence",
      table(data, [
        ["Source", (row) => end(row.source, row.source_state)],
        ["Reference", ({ type }) => VERBS[type]],
        ["Target", (row) => end(row.target, row.target_state)],
        ["Known from", ({ methods }) => methods.map((each) => EVIDENCE[each]).join(", "), "wide"],
      ]),
    ),
  ];
}

const TABS: { name?: string; text: string; draw: typeof discussionTab }[] = [
  { text: "Discussion", draw: discussionTab },
  { name: "timeline", text: "Timeline", draw: timelineTab },
  { name: "history", text: "History", draw: (visit, { ref }) => historyTab(visit, ref) },
  { name: "references", text: "References", draw: referencesTab },
];

export const itemPage =
  (type: ItemRow["type"]): PageMaker =>
  async (visit) => {
    const { ask, given, params, seesAll } = visit;
    const path = params.item ?? "";
    const cut = path.lastIndexOf("/");
    const project = path.slice(0, Math.max(0, cut)) || undefined;
    const at = given("at");
    const input = { project, ref: path.slice(cut + 1), include_gone: seesAll, at };
    const { data: item, meta } = await ask(type === "issue" ? issue : mergeRequest, input);
    // Part of a path names a project too, so a link to one outside the mirror could land on its neighbour.
    if (project && project.toLowerCase() !== item.project_path.toLowerCase())
      visit.warnings.add(`No mirrored project is at ${project}. It was taken to mean ${item.project_path}.`);
    // The other tabs tell of the present.
    const tab = TABS.find(({ name }) => name === given("tab") && !at) ?? TABS[0];
    const tabs = TABS.map(
      (each): Choice => [each.text, itemAddress(item.ref, { tab: each.name }), each === tab],
    );
    const lead = [
      [
        badge(stateOf(item)),
        " ",
        "confidential" in item && item.confidential && [badge("confidential"), " "],
      ],
      separated([item.ref, ["opened ", ago(item.created_at), " by ", person(item.author)]]),
    ];
    const body = html`${heading(item.title, lead, !item.gone_at && outward(item.web_url, "Open in GitLab", "button"))}
      ${choices("Views of this item", tabs, "tabs")}${await tab?.draw(visit, item, meta.position)}`;
    return { title: `${item.title} (${item.ref})`, body };
  };
