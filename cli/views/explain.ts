import type { Explanation } from "../../queries/story/explain.ts";
import type { Screen, View } from "../output/screen.ts";
import { actorOf, deed, eventLog, quote } from "./kit/events.ts";
import {
  ago,
  dotted,
  inset,
  itemState,
  lines,
  oneLine,
  paragraphs,
  people,
  plural,
  projectOf,
  prose,
  section,
  spaced,
  state,
  table,
  words,
  wrap,
} from "./kit/index.ts";
import { threadSummary } from "./kit/open-threads.ts";

type Short = (ref: string) => string;

function header(item: Explanation, screen: Screen): string {
  const { style } = screen;
  const facts = dotted(
    itemState(item, screen),
    spaced("by", actorOf({ actor: item.author }), ago(item.created_at, screen)),
    item.assignees.length > 0 && `assigned to ${people(...item.assignees)}`,
    item.milestone && `milestone ${item.milestone}`,
    item.labels.join(", "),
  );
  const title = spaced(style.cyan(item.ref), style.bold(oneLine(item.title)));
  return wrap(lines(title, facts, item.web_url && style.dim(item.web_url)), screen.width);
}

/** A comment that explains several changes is quoted once, after the last. */
function decisions({ key_decisions: rows = [] }: Explanation, short: Short, screen: Screen): string {
  const drawn = rows.map((row, at) =>
    lines(
      wrap(
        spaced(screen.style.dim(row.created_at.slice(0, 10)), actorOf(row), deed(row, screen, short)),
        screen.width,
      ),
      rows[at + 1]?.comment.note_id !== row.comment.note_id &&
        inset(screen, (inner) => quote(row.comment.excerpt ?? "", inner, 5)),
    ),
  );
  return lines(...drawn);
}

function counts({ activity }: Explanation, screen: Screen): string {
  if (!activity) return "";
  const some = (count: number, noun: string) => count > 0 && plural(count, noun);
  const text = dotted(
    spaced(
      plural(activity.comments, "comment"),
      activity.participants.length > 0 && `by ${people(...activity.participants)}`,
    ),
    some(activity.state_changes, "state change"),
    some(activity.label_changes, "label change"),
    some(activity.milestone_changes, "milestone change"),
    activity.last_at && `last ${ago(activity.last_at, screen)}`,
  );
  return wrap(text, screen.width);
}

const related = ({ related: rows = [] }: Explanation, short: Short, screen: Screen) =>
  table(
    rows,
    [
      { title: "", cell: ({ relation }) => words(relation), tone: "dim" },
      { title: "", cell: ({ ref }) => short(ref), tone: "cyan" },
      { title: "", cell: (row) => state(row.state, screen) },
      { title: "", cell: ({ title }) => title ?? screen.style.dim("not in the mirror"), min: 20 },
    ],
    screen,
    { header: false },
  );

export const view: View<Explanation> = (item, screen) => {
  const short: Short = (ref) =>
    projectOf(ref) === item.project_path ? ref.slice(item.project_path.length) : ref;
  return paragraphs(
    header(item, screen),
    inset(screen, (inner) => prose(item.description ?? null, inner)),
    section("Key decisions", screen, (inner) => decisions(item, short, inner)),
    section("Open threads", screen, (inner) =>
      lines(...(item.open_threads ?? []).map((row) => threadSummary(row, inner))),
    ),
    section("Related", screen, (inner) => related(item, short, inner)),
    section("Activity", screen, (inner) => counts(item, inner)),
    section("Last events", screen, (inner) => eventLog(item.events ?? [], { short }, inner)),
  );
};
