import { existsSync } from "node:fs";
import { extname } from "node:path";
import type { QueryEntry } from "../../queries/catalog.ts";
import type { Meta } from "../../queries/definition.ts";
import { harmlessLine } from "../output/harmless.ts";
import type { Screen, View } from "../shell/command.ts";
import { kebabCase } from "../shell/flags.ts";
import { dotted, generic, number, wrap } from "../views/kit/index.ts";

/** A query is drawn by the `view` of the file in cli/views/ that has its name, if there is one. */
export async function draw(query: QueryEntry, data: unknown, screen: Screen): Promise<string> {
  if (query.isList && Array.isArray(data) && data.length === 0) return "";
  const file = new URL(`../views/${kebabCase(query.name)}${extname(import.meta.url)}`, import.meta.url);
  const view: View<unknown> = existsSync(file) ? (await import(file.href)).view : generic;
  return view(data, screen);
}

interface Shown {
  rows: number;
  meta: Meta;
  /** The default project, where it narrowed the answer. */
  project: string | undefined;
}

/** The line under a table: how much of the list it shows, and how to see the rest. */
export function footer({ isList }: QueryEntry, { rows, meta, project }: Shown, screen: Screen): string {
  const { total, next_cursor } = meta;
  const isCut = next_cursor !== null || (isList && (total ?? 0) > rows);
  const isEmpty = isList && rows === 0;
  const text = dotted(
    isEmpty && "Nothing found",
    isList &&
      !isEmpty &&
      (total !== undefined ? `${number(rows)} of ${number(total)}` : isCut && `The first ${number(rows)}`),
    isCut && !isEmpty && "-n all shows the rest",
    project && `in ${harmlessLine(project)}; --all for every project`,
  );
  return text && `${isEmpty ? "" : "\n"}${wrap(screen.style.dim(text), screen.width)}\n`;
}
