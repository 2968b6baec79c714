import { z } from "zod";
import type { Context } from "../definition.ts";
import { hasLabel, LABEL_FORMS } from "../parts/label.ts";
import { commentIsAt, fileIsAt, followRenamesInput, PATH_FORMS, resolvePath } from "../parts/path.ts";
import { inProject, projectIdOf, projectInput } from "../parts/project.ts";
import { timeInputs, within } from "../parts/time.ts";
import { USER_FORMS, userIdOf } from "../parts/user.ts";
import { allOf, type Sql, sql } from "../sql.ts";
import type { DocumentKind, Scope } from "./lexical/corpus.ts";
import type { Sieve } from "./sieve.ts";

const KINDS = { issue: "issue", mr: "merge_request", discussion: "note", note: "note" } as const;

export const filterInputs = z.object({
  project: projectInput,
  type: z
    .array(z.enum(["issue", "mr", "discussion", "note"]))
    .optional()
    .describe("What to find; discussion gives each thread once. Issues, merge requests and notes without it"),
  author: z.string().optional().describe(`Who wrote the item or the comment: ${USER_FORMS}`),
  label: z.array(z.string()).optional().describe(`A label that the item must have, ${LABEL_FORMS}`),
  state: z.enum(["opened", "closed", "merged", "locked", "all"]).optional().describe("The item's state"),
  path: z
    .string()
    .optional()
    .describe(`Merge requests that change this, and diff comments on it: ${PATH_FORMS}`),
  follow_renames: followRenamesInput,
  ...timeInputs("An item updated, or a comment written,"),
});

export type Filters = z.input<typeof filterInputs>;

export interface Narrowing extends Sieve {
  scope: Scope;
  /** The scope alone does not say which documents pass. */
  isSelective: boolean;
}

async function atPath(context: Context, filters: Filters, typed: string, projectId: number | undefined) {
  const path = await resolvePath(context, typed, { projectId, followRenames: filters.follow_renames });
  return sql`case when d.note_id <> 0 then ${commentIsAt(sql`n`, path)} else exists (
    select from files f where f.item_type = d.item_type and f.item_id = d.item_id and ${fileIsAt(sql`f`, path)}) end`;
}

export async function narrow(context: Context, filters: Filters): Promise<Narrowing> {
  const { author, label = [], state, path, since, until } = filters;
  const types = filters.type?.length ? filters.type : (["issue", "mr", "note"] as const);
  const kinds: DocumentKind[] = [...new Set(types.map((type) => KINDS[type]))];
  const projectId = await projectIdOf(context, filters.project);
  const conditions: Sql[] = [];
  if (author) {
    const id = await userIdOf(context, author);
    conditions.push(sql`case when d.note_id = 0 then i.author_id else n.author_id end = ${id}::bigint`);
  }
  for (const name of label) conditions.push(await hasLabel(context, name));
  if (state && state !== "all") conditions.push(sql`i.state = ${state}`);
  if (path) conditions.push(await atPath(context, filters, path, projectId));
  if (since || until)
    conditions.push(within(sql`coalesce(n.created_at, i.updated_at)`, filters, context.now));
  const byThread = types.some((type) => type === "discussion") && !types.some((type) => type === "note");
  return {
    scope: { kinds, projectId },
    where: allOf(sql`d.kind = any(${kinds}::text[])`, inProject(sql`d.project_id`, projectId), ...conditions),
    byThread,
    isSelective: byThread || conditions.length > 0,
  };
}
