import { z } from "zod";
import type { ItemType } from "../../gitlab/fields.ts";
import { changedIn } from "../audit/run-items.ts";
import { positionsOf } from "../audit/runs.ts";
import { type Context, defineQuery } from "../definition.ts";
import { warnOfCoverage } from "../parts/coverage.ts";
import {
  FROM_ITEMS,
  ISSUE_FIELDS,
  includeGoneInput,
  issueRow,
  KIND_OF,
  MERGE_REQUEST_FIELDS,
  mergeRequestRow,
  notGone,
} from "../parts/items.ts";
import { LABEL_FORMS } from "../parts/label.ts";
import { directionInput, type PageInput, page, pageInputs, type SortKey } from "../parts/paging.ts";
import { followRenamesInput, PATH_FORMS } from "../parts/path.ts";
import { inProject, projectIdOf, projectInput } from "../parts/project.ts";
import { NOUNS } from "../parts/ref.ts";
import { EARLIEST, LATEST, timeInputs, within } from "../parts/time.ts";
import { USER_FORMS } from "../parts/user.ts";
import { allOf, sql } from "../sql.ts";
import {
  ISSUE_FILTERS,
  ISSUE_STATES,
  MERGE_REQUEST_FILTERS,
  MERGE_REQUEST_STATES,
  matching,
  termsOfBox,
  termsOfInput,
} from "./item-filters.ts";
import { warnOfUnusedValues } from "./unused-values.ts";

const optional = (description: string) => z.string().optional().describe(description);

const common = {
  project: projectInput,
  filter: optional('Conditions in one text: state:opened label:"needs review" -author:@ana words'),
  author: optional(`Written by ${USER_FORMS}`),
  assignee: optional(`Assigned to ${USER_FORMS}`),
  label: z.array(z.string()).optional().describe(`Has all these labels, ${LABEL_FORMS}`),
  milestone: optional("In the milestone with this title"),
  ...timeInputs("Updated"),
  changed_in: z.int().optional().describe("Found new or changed by the run with this id, comments included"),
  include_gone: includeGoneInput,
  direction: directionInput,
};

type Sort = "updated" | "created" | "iid" | "due" | "merged";
type ListInput = z.output<z.ZodObject<typeof common>> & PageInput & { sort: Sort; follow_renames?: boolean };

function sortKey({ sort, direction }: ListInput): SortKey {
  // An item without the date comes last, whichever the direction.
  const last = sql`${direction === "asc" ? LATEST : EARLIEST}::timestamptz`;
  const keys: Record<Sort, SortKey> = {
    updated: [sql`i.updated_at`, "timestamptz"],
    created: [sql`i.created_at`, "timestamptz"],
    iid: [sql`i.iid`, "bigint"],
    due: [sql`coalesce(i.due_date::timestamp at time zone 'UTC', ${last})`, "timestamptz"],
    merged: [sql`coalesce(i.merged_at, ${last})`, "timestamptz"],
  };
  return keys[sort];
}

async function listItems<T>(type: ItemType, input: ListInput, context: Context) {
  const { project, since, until, changed_in: run, ...named } = input;
  const fields = type === "issue" ? ISSUE_FILTERS : MERGE_REQUEST_FILTERS;
  const scope = { projectId: await projectIdOf(context, project), followRenames: input.follow_renames };
  const [flagged, boxed] = [termsOfInput(fields, named), termsOfBox(fields, input.filter)];
  const among = allOf(
    sql`i.type = ${type}`,
    notGone(input.include_gone),
    inProject(sql`i.project_id`, scope.projectId),
  );
  const where = allOf(
    among,
    within(sql`i.updated_at`, { since, until }, context.now),
    // A caller with a limited token cannot read the runs.
    run !== undefined && changedIn(run, context.seesAll && (await positionsOf(context, run))),
    await matching(context, fields, flagged, scope),
    await matching(context, fields, boxed, scope),
  );
  await warnOfCoverage(context, [KIND_OF[type]], scope.projectId);
  const result = await page<T>(context, input, {
    name: `${type} ${input.sort}`,
    select: type === "issue" ? ISSUE_FIELDS : MERGE_REQUEST_FIELDS,
    from: FROM_ITEMS,
    where,
    keys: [sortKey(input), [sql`i.id`, "bigint"]],
    direction: input.direction,
  });
  if (result.data.length > 0) return result;
  const noun = `${NOUNS[type]}${project === undefined ? "" : " of this project"}`;
  await warnOfUnusedValues(context, [...flagged, ...boxed], among, noun);
  return result;
}

export const ITEM_TRIMMING = { identifying: ["id", "iid", "ref"], minimal: ["title", "state", "updated_at"] };

export const issues = defineQuery({
  name: "issues",
  summary: "List issues, the last updated first",
  route: "/issues",
  command: {
    name: "issues",
    examples: [
      "labbook issues --state opened --assignee @me",
      "labbook issues --label bug --label 'priority::*' --since 2w",
      "labbook issues --filter 'state:opened -author:@me timeout'",
    ],
  },
  input: z.object({
    state: z.enum(ISSUE_STATES).default("all").describe("Only issues in this state"),
    ...common,
    status: z.array(z.string()).optional().describe("Has any of these work-item statuses"),
    type: optional("Of this type, such as issue, incident or task"),
    has_due: z.boolean().optional().describe("Has a due date"),
    due_before: optional("Due on or before this day; 7d is a week from now"),
    due_after: optional("Due on or after this day; 7d is a week from now"),
    sort: z.enum(["updated", "created", "iid", "due"]).default("updated").describe("What to sort by"),
    ...pageInputs,
  }),
  output: z.array(issueRow),
  ...ITEM_TRIMMING,
  run: (input, context) => listItems("issue", input, context),
});

export const mergeRequests = defineQuery({
  name: "merge_requests",
  summary: "List merge requests, the last updated first",
  route: "/merge_requests",
  command: {
    name: "mrs",
    examples: [
      "labbook mrs --state opened --reviewer @me --no-draft",
      "labbook mrs --state merged --path src/auth/ --since 6m",
    ],
  },
  input: z.object({
    state: z.enum(MERGE_REQUEST_STATES).default("all").describe("Only merge requests in this state"),
    ...common,
    draft: z.boolean().optional().describe("Is a draft"),
    reviewer: optional(`To be reviewed by ${USER_FORMS}`),
    source_branch: optional("From this branch"),
    target_branch: optional("Into this branch"),
    path: optional(`Changes ${PATH_FORMS}`),
    follow_renames: followRenamesInput,
    sort: z.enum(["updated", "created", "iid", "merged"]).default("updated").describe("What to sort by"),
    ...pageInputs,
  }),
  output: z.array(mergeRequestRow),
  ...ITEM_TRIMMING,
  run: (input, context) => listItems("merge_request", input, context),
});
