import type { ChangeRow } from "../../queries/audit/changes-rows.ts";
import type { Screen, Tone, View } from "../output/screen.ts";
import { ago, dotted, inset, lines, paragraphs, spaced, words, wrap } from "./kit/index.ts";
import { wordDiff } from "./kit/word-diff.ts";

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

function entry(row: ChangeRow, screen: Screen): string {
  const { style, width } = screen;
  const where = dotted(row.note_id !== null && `note ${row.note_id}`, `position ${row.position}`);
  return lines(
    wrap(`${headline(row, screen)}  ${style.dim(where)}`, width),
    inset(screen, (inner) => detail(row, inner)),
  );
}

export const view: View<ChangeRow[]> = (rows, screen) => {
  const runs = new Map<number | null, ChangeRow[]>();
  for (const row of rows) runs.set(row.run, [...(runs.get(row.run) ?? []), row]);
  return paragraphs(
    screen.style.cyan(rows[0]?.ref ?? ""),
    ...[...runs].map(([run, changes]) =>
      lines(
        dotted(screen.style.bold(`Run ${run}`), ago(changes[0]?.recorded_at, screen)),
        inset(screen, (inner) => changes.map((row) => entry(row, inner)).join("\n")),
      ),
    ),
  );
};
