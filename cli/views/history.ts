import type { ChangeRow } from "../../queries/audit/changes-rows.ts";
import type { Screen, View } from "../output/screen.ts";
import { detail, headline } from "./kit/changes.ts";
import { ago, dotted, inset, lines, paragraphs, wrap } from "./kit/index.ts";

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
