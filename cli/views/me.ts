import type { Dashboard } from "../../queries/people/me.ts";
import { withoutGroup } from "../../web/plain/refs.ts";
import type { Screen, Tone, View } from "../output/screen.ts";
import { actorOf, deed, quote } from "./kit/events.ts";
import {
  ago,
  type Column,
  inset,
  lines,
  paragraphs,
  people,
  refAndTitle,
  section,
  spaced,
  state,
  table,
  truncate,
  words,
  wrap,
} from "./kit/index.ts";

type RowOf<K extends keyof Dashboard> = Extract<Dashboard[K], unknown[]>[number];
type Item = RowOf<"issues"> | RowOf<"merge_requests"> | RowOf<"mentions">;

const ATTENTION: Record<Item["attention"], Tone> = {
  needs_attention: "yellow",
  not_started: "cyan",
  awaiting_response: "green",
  stale: "red",
  not_ready: "dim",
};

const DEEDS = {
  comment: "commented",
  mention: "mentioned",
  assignment: "assigned",
  review_request: "requested a review from",
};

const rows = <T>(list: T[] | undefined, columns: Column<NoInfer<T>>[], screen: Screen) =>
  list && (table(list, columns, screen) || screen.style.dim("None"));

const items = <T extends Item>(list: T[] | undefined, more: Column<NoInfer<T>>[], screen: Screen) =>
  rows(
    list,
    [
      { cell: ({ attention }) => screen.style[ATTENTION[attention]](words(attention)) },
      { cell: ({ ref }) => withoutGroup(ref), tone: "cyan" },
      { cell: ({ title }) => title, min: 28 },
      ...more,
    ],
    screen,
  );

function sinceLastCheck({ since_last_check: news, user }: Dashboard, screen: Screen): string {
  const { style, width } = screen;
  if (!news) return "";
  if (news.after === null) return style.dim(wrap("What is new from now on will show here.", width));
  const titles = new Map(news.events.map(({ ref, title }) => [ref, title]));
  const groups = [...titles].map(([ref, title]) => {
    const own = news.events.filter((event) => event.ref === ref).reverse();
    const draw = (inner: Screen) =>
      own.map((event) => {
        const did = spaced(DEEDS[event.type], event.type !== "comment" && people(user));
        const text = spaced(actorOf(event), did, style.dim(ago(event.created_at, screen)));
        return lines(wrap(text, inner.width), event.excerpt && quote(event.excerpt, inner, 2));
      });
    const heading = truncate(refAndTitle(ref, title, screen), width);
    return lines(
      heading,
      inset(screen, (inner) => lines(...draw(inner))),
    );
  });
  return lines(...groups) || style.dim("Nothing new");
}

export const view: View<Dashboard> = (dashboard, screen) => {
  const lastComment = {
    cell: (item: Item) => spaced(people(item.last_comment_by), ago(item.last_comment_at, screen)),
    tone: "dim",
    drop: 1,
  } as const;
  const pipeline = { cell: (row: RowOf<"reviews">) => state(row.pipeline_status, screen), drop: 2 };
  const when = {
    cell: (row: { created_at: string | null }) => ago(row.created_at, screen),
    tone: "dim",
  } as const;
  return paragraphs(
    screen.style.bold(people(dashboard.user)),
    section("Since last check", screen, (inner) => sinceLastCheck(dashboard, inner)),
    section("Issues", screen, (inner) =>
      items(
        dashboard.issues,
        [{ cell: ({ due_date }) => due_date && `due ${due_date}`, drop: 2 }, lastComment],
        inner,
      ),
    ),
    section("Merge requests", screen, (inner) =>
      items(dashboard.merge_requests, [pipeline, lastComment], inner),
    ),
    section("Reviews", screen, (inner) => items(dashboard.reviews, [pipeline, lastComment], inner)),
    section("Mentions", screen, (inner) =>
      items(
        dashboard.mentions,
        [
          {
            cell: (row) => spaced(people(row.mentioned_by), ago(row.mentioned_at, screen)),
            tone: "dim",
            drop: 1,
          },
          { cell: ({ excerpt }) => excerpt, tone: "dim", min: 24, drop: 2 },
        ],
        inner,
      ),
    ),
    section("Todos", screen, (inner) =>
      rows(
        dashboard.todos,
        [
          { cell: ({ action }) => words(action) },
          { cell: ({ ref, target_type }) => (ref ? withoutGroup(ref) : target_type), tone: "cyan" },
          { cell: ({ target_title, body }) => target_title ?? body, min: 28 },
          { ...when, drop: 1 },
        ],
        inner,
      ),
    ),
    section("Activity", screen, (inner) =>
      rows(
        dashboard.activity,
        [
          when,
          { cell: ({ ref }) => withoutGroup(ref), tone: "cyan" },
          { cell: actorOf },
          {
            cell: (row) =>
              row.excerpt
                ? `“${row.excerpt}”`
                : spaced(deed(row, screen), row.type === "created" && row.title),
            min: 20,
          },
        ],
        inner,
      ),
    ),
  );
};
