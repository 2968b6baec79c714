/** A file and the merge requests that changed it, as `file-history` and `trace` show them. */
import type { MergeRequestRow } from "../../../queries/parts/items.ts";
import type { Trace } from "../../../queries/story/trace.ts";
import type { Screen } from "../../output/screen.ts";
import { itemState, people, refAndTitle } from "./items.ts";
import { dotted, lines, spaced, wrap } from "./text.ts";
import { ago, plural } from "./words.ts";

type File = Pick<Trace, "path" | "paths"> & { line?: number | null };
type Change = Pick<Trace["chains"][number], "change" | "file_count" | "files">;

export const fileHeading = ({ path, paths, line }: File, { style, width }: Screen): string =>
  wrap(
    lines(
      style.bold((path || "./") + (line ? `:${line}` : "")),
      paths.length > 1 && style.dim(paths.join(" → ")),
    ),
    width,
  );

export function changeOf({ change, file_count, files: [file] }: Change, { path }: File): string {
  if (!change || !file) return "comments only";
  if (file_count > 1) return `${change} ${plural(file_count, "file")}`;
  return path === "" || path.endsWith("/") ? `${change} ${file.path.split("/").at(-1)}` : change;
}

export const datedAt = (row: MergeRequestRow): string =>
  row.merged_at ?? (row.state === "closed" ? row.closed_at : null) ?? row.updated_at;

export function mergeRequestHeading(row: MergeRequestRow, change: string, screen: Screen): string {
  const { style } = screen;
  const facts = dotted(
    spaced(itemState(row, screen), style.dim(ago(datedAt(row), screen))),
    people(row.author),
    change,
  );
  return wrap(lines(refAndTitle(row.ref, row.title, screen), `  ${facts}`), screen.width);
}
