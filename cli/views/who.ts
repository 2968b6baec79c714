import type { Who } from "../../queries/people/who.ts";
import type { Screen, View } from "../output/screen.ts";
import {
  ago,
  type Column,
  dotted,
  inset,
  itemTable,
  lines,
  paragraphs,
  people,
  plural,
  section,
  spaced,
  state,
  table,
  wrap,
} from "./kit/index.ts";
import { threadsByItem } from "./kit/open-threads.ts";

type Expert = NonNullable<Who["experts"]>[number];
type Person = Pick<Expert, "username" | "name" | "authored" | "reviewed">;
type Part = NonNullable<Who["people"]>[number]["merge_requests"][number] & { score?: number };

const BAR = 16;

const bar = (value: number, most: number) => "█".repeat(Math.max(1, Math.round((BAR * value) / most)));

const points = (value: number | undefined) => (value ? (value < 0.05 ? "<0.1" : value.toFixed(1)) : "");

function heading(title: string, { since, as_of }: Who, { style, width }: Screen): string {
  const span = spaced(since && `since ${since.slice(0, 10)}`, as_of && `as of ${as_of.slice(0, 10)}`);
  return wrap(spaced(style.bold(title), style.dim(span)), width);
}

function withParts({ username, name, authored, reviewed }: Person, parts: Part[], screen: Screen): string {
  const counts = dotted(name, authored > 0 && `wrote ${authored}`, reviewed > 0 && `reviewed ${reviewed}`);
  const columns: Column<Part>[] = [
    { cell: ({ score }) => points(score), isNumeric: true },
    { cell: ({ role }) => role, tone: "dim" },
    { cell: ({ ref }) => ref, tone: "cyan" },
    { cell: (part) => state(part.state, screen) },
    { cell: ({ title }) => title, min: 24 },
    { cell: ({ dated_at }) => ago(dated_at, screen), tone: "dim", drop: 1 },
  ];
  return lines(
    wrap(spaced(screen.style.bold(people(username)), screen.style.dim(counts)), screen.width),
    inset(screen, (inner) => table(parts, columns, inner)),
  );
}

function experts({ experts: rows = [] }: Who, screen: Screen): string {
  const best = rows[0]?.score ?? 1;
  const columns: Column<Expert>[] = [
    { title: "who", cell: ({ username }) => people(username), tone: "bold" },
    { title: "name", cell: ({ name }) => name, drop: 4 },
    { title: "score", cell: ({ score }) => points(score), isNumeric: true },
    { cell: ({ score }) => bar(score, best), tone: "green", drop: 3 },
    { title: "wrote", cell: ({ authored }) => authored, drop: 1 },
    { title: "reviewed", cell: ({ reviewed }) => reviewed, drop: 1 },
    { title: "last", cell: ({ last_active_at }) => ago(last_active_at, screen), tone: "dim", drop: 2 },
  ];
  const details = rows.map((row) => row.merge_requests && withParts(row, row.merge_requests, screen));
  return paragraphs(table(rows, columns, screen), ...details);
}

function workload({ issues = [], merge_requests = [], reviews = [], discussions = [] }: Who, screen: Screen) {
  return paragraphs(
    section("Assigned issues", screen, (inner) =>
      itemTable(issues, [{ title: "due", cell: ({ due_date }) => due_date, drop: 2 }], inner),
    ),
    section("Merge requests", screen, (inner) =>
      itemTable(
        merge_requests,
        [{ title: "reviewers", cell: (row) => people(...row.reviewers), drop: 2 }],
        inner,
      ),
    ),
    section("Reviews", screen, (inner) =>
      itemTable(reviews, [{ title: "author", cell: ({ author }) => people(author), drop: 2 }], inner),
    ),
    section("Unresolved threads", screen, (inner) => paragraphs(...threadsByItem(discussions, inner))),
  );
}

function reviews({ review_comments: summary }: Who, screen: Screen): string {
  if (!summary?.comments) return "";
  const { comments, merge_requests, labels, unlabelled } = summary;
  const rows = [...labels, { label: "(no label)", count: unlabelled }].filter(({ count }) => count > 0);
  const most = Math.max(...rows.map(({ count }) => count));
  const columns: Column<(typeof rows)[number]>[] = [
    { title: "label", cell: ({ label }) => label },
    { title: "comments", cell: ({ count }) => count },
    { title: "share", cell: ({ count }) => `${Math.round((100 * count) / comments)}%`, isNumeric: true },
    { cell: ({ count }) => bar(count, most), tone: "green", drop: 1 },
  ];
  const total = `${plural(comments, "diff comment")} on ${plural(merge_requests, "merge request")} by others`;
  return paragraphs(wrap(total, screen.width), table(rows, columns, screen));
}

function parts(who: Who, screen: Screen): [title: string, body: string, empty: string] {
  const [path, user] = [who.path || "./", people(who.user)];
  switch (who.mode) {
    case "experts":
      return [`Who knows ${path}`, experts(who, screen), "Nobody found."];
    case "workload":
      return [`What ${user} has open`, workload(who, screen), "Nothing."];
    case "reviews":
      return [`How ${user} reviews`, reviews(who, screen), "No diff comments on others' merge requests."];
    case "active":
      return [
        "Unresolved threads active",
        paragraphs(...threadsByItem(who.discussions ?? [], screen)),
        "None.",
      ];
    case "overlap": {
      const rows = (who.people ?? []).map((row) => withParts(row, row.merge_requests, screen));
      return [`Who works on ${path}`, paragraphs(...rows), "Nobody."];
    }
  }
}

export const view: View<Who> = (who, screen) => {
  const [title, body, empty] = parts(who, screen);
  return paragraphs(heading(title, who, screen), body || screen.style.dim(empty));
};
