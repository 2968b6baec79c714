/** Notes and discussions, as every view shows them. */
import type { DiscussionRow, NoteRow, Thread } from "../../../queries/parts/threads.ts";
import type { Screen } from "../../output/screen.ts";
import { inset } from "./blocks.ts";
import { people } from "./items.ts";
import { prose } from "./prose.ts";
import { dotted, lines, paragraphs, spaced, wrap } from "./text.ts";
import { ago, plural } from "./words.ts";

type Placed = Pick<NoteRow, "path" | "line_start" | "line_end">;

/** `file:12-18`, for a diff comment. */
export function place({ path, line_start, line_end }: Placed): string {
  if (!path || line_start === null) return path ?? "";
  return `${path}:${line_start}${line_end === null || line_end === line_start ? "" : `-${line_end}`}`;
}

export const resolution = (
  { resolvable, resolved }: Pick<DiscussionRow, "resolvable" | "resolved">,
  { style }: Screen,
): string => (!resolvable ? "" : resolved ? style.green("resolved") : style.yellow("unresolved"));

/** Who wrote a note, and when. */
export const byline = (note: NoteRow, screen: Screen): string =>
  dotted(
    screen.style.bold(people(note.author) || "Someone"),
    screen.style.dim(ago(note.created_at, screen)),
    note.internal && screen.style.yellow("internal"),
  );

const ENTITIES: Record<string, string> = { lt: "<", gt: ">", amp: "&", quot: '"', "#39": "'" };

/** A comment's text, or a system note's first line without its markup: the rest is HTML, such as commits. */
export function gist({ system, body }: Pick<NoteRow, "system" | "body">): string {
  if (!system) return body;
  const [first = ""] = body.split("\n");
  if (!first.startsWith("<")) return first.replaceAll("**", "");
  return first
    .replace(/<\/?code[^<>]*>/g, '"')
    .replace(/<[^<>]*>/g, "")
    .replace(/&(lt|gt|amp|quot|#39);/g, (entity, name) => ENTITIES[name] ?? entity);
}

function note(row: NoteRow, screen: Screen): string {
  if (!row.system)
    return lines(
      wrap(byline(row, screen), screen.width),
      inset(screen, (inner) => prose(row.body, inner)),
    );
  const text = dotted(spaced("-", people(row.author), gist(row)), ago(row.created_at, screen));
  return wrap(text, screen.width).replace(/.+/g, screen.style.dim);
}

/** Parts comments by an empty line, and keeps system notes that follow each other together. */
function sequence(parts: { text: string; isAside: boolean }[]): string {
  const gap = (at: number) => (at === 0 ? "" : parts[at]?.isAside && parts[at - 1]?.isAside ? "\n" : "\n\n");
  return parts.map(({ text }, at) => gap(at) + text).join("");
}

/** A discussion's notes behind a bar, under a heading that has its place and resolution. */
export function thread(discussion: Thread, screen: Screen, title = ""): string {
  const { style } = screen;
  const { notes, note_count } = discussion;
  const draw = (inner: Screen) =>
    paragraphs(
      note_count > notes.length && style.dim(plural(note_count - notes.length, "earlier note")),
      sequence(notes.map((row) => ({ text: note(row, inner), isAside: row.system }))),
    );
  const heading = lines(title, dotted(style.cyan(place(discussion)), resolution(discussion, screen)));
  if (!heading && notes.length === 1) return draw(screen);
  return lines(
    inset(screen, (inner) => wrap(heading, inner.width), `${style.dim("│")} `).replace("│", "┌"),
    inset(screen, draw, `${style.dim("│")} `),
  );
}

/** All the discussions of one item, in order. */
export const threads = (discussions: Thread[], screen: Screen): string =>
  sequence(
    discussions.map((each) => ({
      text: thread(each, screen),
      isAside: each.notes.length === 1 && each.user_note_count === 0,
    })),
  );
