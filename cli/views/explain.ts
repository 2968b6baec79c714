import type { Explanation } from "../../queries/story/explain.ts";
import { seenFrom } from "../../web/plain/refs.ts";
import type { Screen, View } from "../output/screen.ts";
import { actorOf, deed, eventLog, quote } from "./kit/events.ts";
import {
  ago,
  dotted,
  inset,
  itemState,
  lines,
  linkTable,
  paragraphs,
  people,
  plural,
  prose,
  refAndTitle,
  section,
  spaced,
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
  const title = refAndTitle(item.ref, item.title, screen);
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

export const view: View<Explanation> = (item, screen) => {
  const short: Short = (ref) => seenFrom(item.project_path, ref);
  return paragraphs(
    header(item, screen),
    inset(screen, (inner) => prose(item.description ?? null, inner)),
    section("Key decisions", screen, (inner) => decisions(item, short, inner)),
    section("Open threads", screen, (inner) =>
      lines(...(item.open_threads ?? []).map((row) => threadSummary(row, inner))),
    ),
    section("Related", screen, (inner) => linkTable(item.related ?? [], item.project_path, inner)),
    section("Activity", screen, (inner) => counts(item, inner)),
    section("Last events", screen, (inner) => eventLog(item.events ?? [], { short }, inner)),
  );
};
