/** An observed change, as `history` and `changes` show it. */
import type { ChangeRow } from "../../../queries/audit/changes-rows.ts";
import type { Screen, Tone } from "../../output/screen.ts";
import { spaced, wrap } from "./text.ts";
import { wordDiff } from "./word-diff.ts";
import { words } from "./words.ts";

const TONES: Partial<Record<ChangeRow["change"], Tone>> = {
  created: "green",
  back: "green",
  deleted: "red",
  gone: "red",
};

const isText = ({ field }: ChangeRow) => field === "title" || field === "description" || field === "body";

/** What happened, in a few words. */
export function headline({ subject, change, field, author }: ChangeRow, { style }: Screen): string {
  const tone = TONES[change];
  const verb = tone ? style[tone](change) : change;
  if (subject === "note")
    return spaced(field === "resolved" ? "thread" : "comment", author && `by @${author}`, verb);
  if (change === "edited") return words(field ?? "");
  return spaced(change === "created" ? style.green("first seen") : verb, change === "gone" && "from GitLab");
}

/** The values before and after. */
export function detail(row: ChangeRow, screen: Screen): string {
  const { change, field, before, after } = row;
  const { style, width } = screen;
  if (field === null || field === "resolved") return "";
  if (isText(row)) {
    const [old, now] = [String(before ?? ""), String(after ?? "")];
    return change === "edited" ? wordDiff(old, now, screen) : wrap(old || now, width);
  }
  if (Array.isArray(before) && Array.isArray(after)) {
    const removed = before.filter((each) => !after.includes(each)).map((each) => style.red(`-${each}`));
    const added = after.filter((each) => !before.includes(each)).map((each) => style.green(`+${each}`));
    return wrap([...removed, ...added].join(" "), width);
  }
  const shown = (value: ChangeRow["before"]) =>
    String(value ?? "none").slice(0, field === "sha" ? 8 : undefined);
  return wrap(`${shown(before)} → ${shown(after)}`, width);
}
