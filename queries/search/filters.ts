import { z } from "zod";
import { refused } from "../../base/errors.ts";
import type { Context } from "../definition.ts";
import { LABEL_FORMS } from "../parts/label.ts";
import { commentIsAt, fileIsAt, followRenamesInput, PATH_FORMS, resolvePath } from "../parts/path.ts";
import { inProject, projectIdOf, projectInput } from "../parts/project.ts";
import { timeInputs, within } from "../parts/time.ts";
import { USER_FORMS, userIdOf } from "../parts/user.ts";
import {
  COMMON,
  type Fields,
  MERGE_REQUEST_STATES,
  matching,
  stateAmong,
  termsOfBox,
  termsOfInput,
} from "../records/item-filters.ts";
import { allOf, sql } from "../sql.ts";
import type { DocumentKind, Scope } from "./lexical/corpus.ts";
import type { Sieve } from "./sieve.ts";

const KINDS = { issue: "issue", mr: "merge_request", discussion: "note", note: "note" } as const;

export const filterInputs = z.object({
  project: projectInput,
  filter: z
    .string()
    .optional()
    .describe('Conditions in one text: state:opened label:"needs review" -author:@ana'),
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

interface Narrowing extends Sieve {
  scope: Scope;
}

const WRITTEN_AT = sql`coalesce(n.created_at, i.updated_at)`;

/** The fields of the filter box. Unlike in the lists, the author, the path and the time are a comment's own. */
export const SEARCH_FILTERS: Fields = {
  type(value) {
    const [, kind] = Object.entries(KINDS).find(([name]) => name === value.toLowerCase()) ?? [];
    if (!kind) throw refused("type", value, "issue, mr or note");
    return sql`d.kind = ${kind}`;
  },
  state: stateAmong(MERGE_REQUEST_STATES),
  ...COMMON,
  async author(value, context) {
    const id = await userIdOf(context, value);
    // Written as a set, so that a common word and a rare author start from the author's index.
    return sql`(d.item_id, d.item_type, d.note_id) in (
      select id, type, 0 from items where author_id = ${id}::bigint
      union all select item_id, item_type, id from notes where author_id = ${id}::bigint and not system)`;
  },
  async path(value, context, scope) {
    const path = await resolvePath(context, value, scope);
    return sql`case when d.note_id <> 0 then ${commentIsAt(sql`n`, path)} else exists (
      select from files f where f.item_type = d.item_type and f.item_id = d.item_id and ${fileIsAt(sql`f`, path)}) end`;
  },
  since: (since, { now }) => within(WRITTEN_AT, { since }, now),
  until: (until, { now }) => within(WRITTEN_AT, { until }, now),
};

export async function narrow(context: Context, filters: Filters): Promise<Narrowing> {
  const { author, label = [], state, path, since, until } = filters;
  const types = filters.type?.length ? filters.type : (["issue", "mr", "note"] as const);
  const kinds: DocumentKind[] = [...new Set(types.map((type) => KINDS[type]))];
  const projectId = await projectIdOf(context, filters.project);
  const terms = [
    ...termsOfInput(SEARCH_FILTERS, { author, label, path, state: state === "all" ? undefined : state }),
    ...termsOfBox(SEARCH_FILTERS, filters.filter),
  ];
  const scope = { projectId, followRenames: filters.follow_renames };
  const conditions = [
    ...(terms.length > 0 ? [await matching(context, SEARCH_FILTERS, terms, scope)] : []),
    ...(since || until ? [within(WRITTEN_AT, filters, context.now)] : []),
  ];
  const byThread = types.some((type) => type === "discussion") && !types.some((type) => type === "note");
  return {
    scope: { kinds, projectId },
    where: allOf(sql`d.kind = any(${kinds}::text[])`, inProject(sql`d.project_id`, projectId), ...conditions),
    byThread,
    isSelective: byThread || conditions.length > 0,
  };
}
