import type { ErrorBody } from "../../base/errors.ts";
import { type Dashboard, me } from "../../queries/people/me.ts";
import { badge, empty, heading, mistake, panel, rows } from "../kit/blocks.ts";
import { ago, number, shortened, spelled } from "../kit/format.ts";
import { type Content, type Html, html } from "../kit/html.ts";
import { entry, itemEntry, titleLink } from "../kit/items.ts";
import { outward, person } from "../kit/links.ts";
import { story } from "../kit/story.ts";
import { orMistake, type PageMaker } from "../visit.ts";

type Row<K extends keyof Dashboard> = Extract<Dashboard[K], unknown[]>[number];

const ROWS = 50;
const LATEST_ACTIVITY = 15;

const turn = (item: Row<"issues"> | Row<"reviews">): Html =>
  itemEntry(item, {
    details: [
      item.last_comment_at && [
        "last comment by ",
        person(item.last_comment_by),
        " ",
        ago(item.last_comment_at),
      ],
      "due_date" in item && item.due_date && `due ${item.due_date}`,
      "pipeline_status" in item && item.pipeline_status === "failed" && "pipeline failed",
    ],
    aside: badge(item.attention),
  });

const mention = (item: Row<"mentions">): Html =>
  itemEntry(item, {
    title: titleLink(item.ref, item.title, item.note_id),
    excerpt: item.excerpt,
    details: [person(item.mentioned_by), ago(item.mentioned_at)],
  });

function todo({ ref, external, target_url, ...row }: Row<"todos">): Html {
  const title = shortened(row.target_title ?? row.body ?? row.target_type, 200);
  return entry({
    title: ref && !external ? titleLink(ref, title) : (outward(target_url, title, "name") ?? title),
    details: [ref ?? row.project_path ?? spelled(row.target_type), row.author && person(row.author)],
    excerpt: html`${badge(row.action, row.group === "build_problems" ? "bad" : "plain")} <span class="details">${ago(row.created_at)}</span>`,
  });
}

const section = <T>(title: string, list: T[] | undefined, draw: (row: T) => Html, none: string): Content =>
  list &&
  panel(
    title,
    rows(list.map(draw)) || html`<p class="padded muted">${none}</p>`,
    list.length > 0 && number(list.length),
  );

/** Before the first sync with a token there is no "me", which is nobody's mistake. */
const nobody = ({ message, suggestion }: ErrorBody): Html =>
  html`<div class="panel">${empty("Whose work?", `${message} ${suggestion}`)}</div>`;

export const myWork: PageMaker = async ({ ask, given, seesAll }) => {
  const named = given("user");
  // Todos belong to the mirror's own account, and only an admin may see them.
  const todos = seesAll && !named;
  const { body, status } = await orMistake(
    async () => {
      const sections = { issues: true, mrs: true, reviews: true, mentions: true, activity: true, todos };
      const { data } = await ask(me, { user: named, ...sections, limit: ROWS });
      const activity = story(data.activity?.slice(0, LATEST_ACTIVITY) ?? []);
      return html`<p class="hint">Showing ${person(data.user)}. Each item says whose turn it is.</p>
    <div class="${data.todos && "columns"}"><div class="stack">
      ${section("Reviews", data.reviews, turn, "No open merge request asks for a review.")}
      ${section("Merge requests", data.merge_requests, turn, "None is open.")}
      ${section("Assigned issues", data.issues, turn, "None is open.")}
      ${section("Mentions", data.mentions, mention, "None in the last 7 days.")}
    </div>
      ${section("Todos", data.todos, todo, "Nothing is pending.")}
    </div>
    ${panel("Latest activity", activity || empty("All quiet", "Nothing has happened on these items in 30 days."))}`;
    },
    named ? mistake : nobody,
  );
  const title = named ? `Work of @${named.replace(/^@/, "")}` : "My work";
  const form = html`<form class="box" action="/me">
    <input name="user" value="${named}" placeholder="Someone else" aria-label="User name" autocapitalize="off" accesskey="f">
    <button class="quiet">Show</button>
  </form>`;
  return { title, status: named ? status : undefined, body: html`${heading(title, null, form)}${body}` };
};
