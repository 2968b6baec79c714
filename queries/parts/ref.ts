/** Naming an item: `group/proj#42`, `group/proj!7`, a URL, `issue:42`, `mr 7`, `#42` or a bare number. */
import { z } from "zod";
import { LabbookError } from "../../base/errors.ts";
import type { ItemType } from "../../gitlab/fields.ts";
import type { Context } from "../definition.ts";
import { allOf, sql } from "../sql.ts";
import { warnOfCoverage } from "./coverage.ts";
import { FROM_ITEMS, ITEM_REF, KIND_OF } from "./items.ts";
import { inProject, MAX_CANDIDATES, resolveProject } from "./project.ts";

export const refInput = z
  .string()
  .describe("An issue or merge request: group/proj#42, group/proj!7, its URL, issue:42 or mr:7");

interface Ref {
  /** As `resolveProject` takes it. */
  project: string | undefined;
  type: ItemType | undefined;
  iid: number;
}

export interface FoundItem {
  type: ItemType;
  id: number;
  iid: number;
  project_id: number;
  project_path: string;
  ref: string;
  gone_at: string | null;
}

const TYPE_WORD = /^(?:(issues?)|mrs?|merge[-_ ]requests?)(?:: ?| )/i;
const URL_FORM =
  /^(?=\S+$)(https?:\/\/[^\s?#]+?)(?:\/-)?\/(issues|work_items|merge_requests)\/(?:incident\/)?(\d+)(?!\/-\/)(?:[/?#.]\S*)?$/i;
const SHORT_FORM = /^(?:([^\s#!]*) ?([#!]))?(\d+)$/;
export const NOUNS = { issue: "issue", merge_request: "merge request" };

/** Undefined for text that names no item. A bare number has no type. */
export function parseRef(typed: string): Ref | undefined {
  const text = typed.trim().replace(/\s+/g, " ");
  const word = TYPE_WORD.exec(text);
  const rest = text.slice(word?.[0].length ?? 0);
  const [, project, mark, digits] = URL_FORM.exec(rest) ?? SHORT_FORM.exec(rest) ?? [];
  if (!digits) return undefined;
  const said = word ? (word[1] ? "issue" : "merge_request") : undefined;
  const marked = mark ? (/^[!m]/i.test(mark) ? "merge_request" : "issue") : undefined;
  if (said && marked && said !== marked) return undefined;
  // No item has an iid this large, so a larger one is simply not found.
  const iid = Math.min(Number(digits), Number.MAX_SAFE_INTEGER);
  return { project: project || undefined, type: said ?? marked, iid };
}

export interface ItemInput {
  ref: string;
  /** Where to look when the REF names no project. */
  project?: string | undefined;
  include_gone?: boolean | undefined;
}

function checked(typed: string, only: ItemType | undefined): Ref {
  const ref = parseRef(typed);
  const shown = JSON.stringify(typed.slice(0, 200));
  if (!ref) {
    throw new LabbookError("USAGE", `${shown} does not name an issue or a merge request.`, {
      suggestion: "Write group/proj#42, group/proj!7, issue:42, mr:7, or paste its URL.",
    });
  }
  if (only && ref.type && ref.type !== only) {
    throw new LabbookError("USAGE", `${shown} names no ${NOUNS[only]}.`, {
      suggestion: `Ask for it with \`labbook ${ref.type === "issue" ? "issues" : "mrs"}\`.`,
    });
  }
  return { ...ref, type: ref.type ?? only };
}

/** The one item that a REF names. `only` is the type that the caller can take. */
export async function resolveItem(context: Context, input: ItemInput, only?: ItemType): Promise<FoundItem> {
  const { type, iid, project: named = input.project } = checked(input.ref, only);
  const project = named === undefined ? undefined : await resolveProject(context, named);
  const types: ItemType[] = type ? [type] : ["issue", "merge_request"];
  const rows = await context.lookUp<FoundItem>(sql`
    select i.type, i.id, i.iid, i.project_id, p.path as project_path, ${ITEM_REF} as ref, i.gone_at
    from ${FROM_ITEMS}
    where ${allOf(sql`i.type = any(${types}::text[]) and i.iid = ${iid}::bigint`, inProject(sql`p.id`, project?.id))}
    order by i.gone_at is not null, p.path collate "C", i.type
    limit ${MAX_CANDIDATES}`);

  const [found, ...others] = rows.filter((row) => input.include_gone || row.gone_at === null);
  if (found && others.length === 0) return found;
  if (found) {
    throw new LabbookError("AMBIGUOUS", `${JSON.stringify(input.ref)} could be several items.`, {
      suggestion: `Name it in full, such as ${found.ref}${project ? "" : ", or give its project with -p"}.`,
      candidates: [found, ...others].map(({ ref }) => ref),
    });
  }
  const [gone] = rows;
  if (gone) {
    throw new LabbookError("NOT_FOUND", `${gone.ref} is no longer on GitLab, as seen at ${gone.gone_at}.`, {
      suggestion: `Read its history${input.include_gone === false ? ", or add --include-gone for its last known state" : ""}.`,
      actions: [`labbook history '${gone.ref}'`],
    });
  }
  const gaps: string[] = [];
  const kinds = types.map((each) => KIND_OF[each]);
  await warnOfCoverage({ ...context, warn: (gap) => void gaps.push(gap) }, kinds, project?.id);
  const place = project?.path ?? "any mirrored project";
  throw new LabbookError("NOT_FOUND", `There is no ${type ? NOUNS[type] : "item"} ${iid} in ${place}.`, {
    suggestion: gaps[0] ?? "Check the number, or sync if it is new.",
    actions: ["labbook sync"],
  });
}
