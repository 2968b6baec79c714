/** The conditions on an item `i`. Each is an input of a list and a field of its filter box. */
import { parseDuration } from "../../base/duration.ts";
import { LabbookError, refused } from "../../base/errors.ts";
import { toggle } from "../../base/setting-kinds.ts";
import type { Context } from "../definition.ts";
import { parseFilter, type Term } from "../parts/filter.ts";
import { hasLabel } from "../parts/label.ts";
import { fileIsAt, type PathOptions, resolvePath } from "../parts/path.ts";
import { inProject, projectIdOf } from "../parts/project.ts";
import { contains } from "../parts/text.ts";
import { parseTime, within } from "../parts/time.ts";
import { userIdOf } from "../parts/user.ts";
import { allOf, joined, type Sql, sql } from "../sql.ts";

type Field = (value: string, context: Context, scope: PathOptions) => Sql | Promise<Sql>;
export type Fields = Record<string, Field>;

export const ISSUE_STATES = ["opened", "closed", "all"] as const;
export const MERGE_REQUEST_STATES = ["opened", "merged", "closed", "locked", "all"] as const;

/** An item can have several of these at once, so all that are given must match. For the rest, any may. */
const ALL_MUST_MATCH = ["label", "assignee", "reviewer", "path", "since", "until"];

/** Each term costs a look-up and a condition. */
const MAX_TERMS = 50;

export function stateAmong(states: readonly string[]): Field {
  return (value) => {
    const state = value.toLowerCase().replace(/^open$/, "opened");
    if (!states.includes(state)) throw refused("state", value, `one of ${states.join(", ")}`);
    return state === "all" ? sql`true` : sql`i.state = ${state}`;
  };
}

function yesOrNo(field: string, condition: Sql): Field {
  return (value) => {
    const wanted = toggle.read(value);
    if (wanted === undefined) throw refused(field, value, toggle.expects);
    return wanted ? condition : sql`not (${condition})`;
  };
}

function holdsUser(ids: Sql): Field {
  return async (value, context) => sql`${ids} @> array[${await userIdOf(context, value)}::bigint]`;
}

/** Due dates lie ahead, so here a duration counts forwards. */
function dueDay(value: string, now: Date): Sql {
  const ahead = parseDuration(value);
  const time =
    ahead === undefined
      ? parseTime(value, now)
      : parseTime("now", new Date(now.getTime() + Math.min(ahead, 1e14)));
  return sql`${time.slice(0, 10)}::date`;
}

const status: Field = async (value, context, { projectId }) => {
  const ofIssues = sql`s.item_type = 'issue' and ${inProject(sql`s.project_id`, projectId)}`;
  const named = sql`select from statuses s where ${ofIssues} and lower(s.name) = lower(${value.trim()})`;
  if ((await context.rows(sql`${named} limit 1`)).length === 0) {
    const rows = await context.rows<{ name: string }>(
      sql`select distinct s.name from statuses s where ${ofIssues}`,
    );
    const inUse = rows.map(({ name }) => name).sort();
    const hint = inUse[0]
      ? `In use: ${inUse.join(", ")}.`
      : "None has one: statuses need GraphQL and a paid tier.";
    context.warn(`No issue has the status ${JSON.stringify(value)}. ${hint}`);
  }
  return sql`exists (${named} and s.item_id = i.id)`;
};

export const COMMON: Fields = {
  project: async (value, context) => inProject(sql`i.project_id`, await projectIdOf(context, value)),
  author: async (value, context) => sql`i.author_id = ${await userIdOf(context, value)}::bigint`,
  assignee: holdsUser(sql`i.assignee_ids`),
  label: (value, context) => hasLabel(context, value),
  milestone: (value) => sql`lower(i.milestone) = lower(${value.trim()})`,
  since: (since, { now }) => within(sql`i.updated_at`, { since }, now),
  until: (until, { now }) => within(sql`i.updated_at`, { until }, now),
};

export const ISSUE_FILTERS: Fields = {
  state: stateAmong(ISSUE_STATES),
  ...COMMON,
  status,
  type: (value) => sql`lower(i.issue_type) = lower(${value.trim()})`,
  has_due: yesOrNo("has_due", sql`i.due_date is not null`),
  due_before: (value, { now }) => sql`i.due_date <= ${dueDay(value, now)}`,
  due_after: (value, { now }) => sql`i.due_date >= ${dueDay(value, now)}`,
};

export const MERGE_REQUEST_FILTERS: Fields = {
  state: stateAmong(MERGE_REQUEST_STATES),
  ...COMMON,
  draft: yesOrNo("draft", sql`i.draft`),
  reviewer: holdsUser(sql`i.reviewer_ids`),
  source_branch: (value) => sql`i.source_branch = ${value.trim()}`,
  target_branch: (value) => sql`i.target_branch = ${value.trim()}`,
  path: async (value, context, scope) => sql`i.id in (
    select f.item_id from files f where ${fileIsAt(sql`f`, await resolvePath(context, value, scope))})`,
};

/** The inputs that are named after a field. */
export const termsOfInput = (fields: Fields, input: Record<string, unknown>): Term[] =>
  Object.keys(fields).flatMap((field) =>
    [input[field] ?? []].flat().map((value) => ({ field, value: String(value), negated: false })),
  );

export function termsOfBox(fields: Fields, filter = ""): Term[] {
  const { terms, complaints } = parseFilter(filter, Object.keys(fields));
  if (complaints.length === 0) return terms;
  throw new LabbookError("USAGE", complaints.slice(0, 3).join(" "), {
    suggestion: "To look for those very characters, put them in double quotes.",
  });
}

const hasWord: Field = (word) =>
  sql`${contains(sql`i.title`, word)} or ${contains(sql`i.description`, word)}`;

export async function matching(
  context: Context,
  fields: Fields,
  terms: Term[],
  scope: PathOptions,
): Promise<Sql> {
  if (terms.length > MAX_TERMS) {
    throw new LabbookError("USAGE", `There are ${terms.length} conditions, and a list takes ${MAX_TERMS}.`, {
      suggestion: "Leave some out, or use `labbook search` for a long text.",
    });
  }
  const required: Sql[] = [];
  const alternatives = new Map<string, Sql[]>();
  for (const { field, value, negated } of terms) {
    const condition = sql`(${await (fields[field ?? ""] ?? hasWord)(value, context, scope)})`;
    if (negated) required.push(sql`${condition} is not true`);
    else if (!field || ALL_MUST_MATCH.includes(field)) required.push(condition);
    else alternatives.set(field, [...(alternatives.get(field) ?? []), condition]);
  }
  return allOf(...required, ...[...alternatives.values()].map((each) => joined(each, " or ")));
}
