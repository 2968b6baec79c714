/** What the details of an issue and of a merge request share. */
import type { ItemRow } from "../../../queries/parts/items.ts";
import type { Thread } from "../../../queries/parts/threads.ts";
import type { Screen } from "../../output/screen.ts";
import { fields, inset, section } from "./blocks.ts";
import { itemState, type Link, linkTable, people } from "./items.ts";
import { prose } from "./prose.ts";
import { dotted, lines, oneLine, type Part, paragraphs, spaced, wrap } from "./text.ts";
import { threads } from "./threads.ts";
import { ago, plural } from "./words.ts";

interface Detail extends ItemRow {
  description: string | null;
  closed_by: string | null;
  upvotes: number | null;
  downvotes: number | null;
  user_note_count: number;
  discussions: Thread[];
}

interface OwnParts {
  facts: Parameters<typeof fields>[0];
  links: Link[];
  /** Drawn between the links and the threads. */
  more?: Part;
}

// Longer lines of prose are hard to read.
const MAX_WIDTH = 110;

/** "3d ago by @ana". */
export const whenAndWho = (time: string | null, user: string | null, screen: Screen): string =>
  time ? spaced(ago(time, screen), user && `by ${people(user)}`) : "";

export function itemDetail(item: Detail, { facts, links, more }: OwnParts, whole: Screen): string {
  const screen = { ...whole, width: Math.min(whole.width, MAX_WIDTH) };
  const { style, width } = screen;
  const unresolved = item.discussions.filter(({ resolvable, resolved }) => resolvable && !resolved).length;
  const activity = dotted(
    "Activity",
    plural(item.user_note_count, "comment"),
    unresolved > 0 && plural(unresolved, "unresolved thread"),
  );
  return paragraphs(
    lines(
      wrap(style.bold(oneLine(item.title)), width),
      wrap(
        dotted(
          style.cyan(item.ref),
          itemState(item, screen),
          `created ${whenAndWho(item.created_at, item.author, screen)}`,
        ),
        width,
      ),
    ),
    fields(
      [
        ["Assignees", people(...item.assignees)],
        ["Labels", item.labels.join(", ")],
        ["Milestone", item.milestone],
        ...facts,
        [
          "Votes",
          dotted(!!item.upvotes && `${item.upvotes} up`, !!item.downvotes && `${item.downvotes} down`),
        ],
        ["Closed", item.state === "closed" && whenAndWho(item.closed_at, item.closed_by, screen)],
        ["Updated", ago(item.updated_at, screen)],
      ],
      screen,
    ),
    inset(screen, (inner) => prose(item.description, inner)),
    section("Links", screen, (inner) => linkTable(links, item.project_path, inner)),
    more,
    section(activity, screen, (inner) => threads(item.discussions, inner)),
    // It stays whole, so that it can be clicked.
    item.web_url && style.dim(oneLine(item.web_url)),
  );
}
