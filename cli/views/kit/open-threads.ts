import type { OpenThread } from "../../../queries/parts/open-threads.ts";
import type { Screen } from "../../output/screen.ts";
import { people, refAndTitle } from "./items.ts";
import { dotted, lines, oneLine, truncate } from "./text.ts";
import { place } from "./threads.ts";
import { ago, plural } from "./words.ts";

/** How an unresolved thread began, and below that who is in it and where it is. */
export const threadSummary = (row: OpenThread, screen: Screen): string => {
  const facts = dotted(
    people(...row.participants),
    plural(row.user_note_count, "comment"),
    ago(row.last_comment_at, screen),
    place(row),
  );
  return lines(
    truncate(`- ${oneLine(row.excerpt)}`, screen.width),
    truncate(`  ${screen.style.dim(facts)}`, screen.width),
  );
};

/** Unresolved threads under the items that they are on. */
export const threadsByItem = (rows: OpenThread[], screen: Screen): string[] =>
  [...new Map(rows.map(({ ref, parent_title }) => [ref, parent_title]))].map(([ref, title]) =>
    lines(
      truncate(refAndTitle(ref, title, screen), screen.width),
      ...rows.filter((row) => row.ref === ref).map((row) => threadSummary(row, screen)),
    ),
  );
