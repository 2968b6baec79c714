import type { deadLetters } from "../../queries/audit/dead-letters.ts";
import { dotted, inset, lines, paragraphs, type ViewOf, words, wrap } from "./kit/index.ts";

export const view: ViewOf<typeof deadLetters> = (rows, screen) => {
  const { style, width } = screen;
  const entries = rows.map(({ position, kind, entry_id, ref, project_path, reason }) =>
    lines(
      wrap(
        dotted(
          style.bold(`Position ${position}`),
          style.cyan(ref ?? project_path ?? ""),
          words(kind),
          entry_id && `id ${entry_id}`,
        ),
        width,
      ),
      inset(screen, (inner) => wrap(reason, inner.width)),
    ),
  );
  return paragraphs(...entries, wrap(style.dim("labbook events POSITION shows what GitLab sent."), width));
};
