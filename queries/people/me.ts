import { z } from "zod";
import { DAY } from "../../base/duration.ts";
import { type Context, defineQuery } from "../definition.ts";
import { warnOfCoverage } from "../parts/coverage.ts";
import { cut } from "../parts/cut.ts";
import { ISSUE_FIELDS, issueRow, MERGE_REQUEST_FIELDS, mergeRequestRow } from "../parts/items.ts";
import { limitInput } from "../parts/paging.ts";
import { inProject, projectIdOf, projectInput } from "../parts/project.ts";
import { timeInputs } from "../parts/time.ts";
import { FROM_TODOS, TODO_FIELDS, TODO_RANK, todoRow } from "../parts/todos.ts";
import { resolveUser, USER_FORMS, type User } from "../parts/user.ts";
import { allOf, type Sql, sql } from "../sql.ts";
import { activityOn, activityRow } from "./activity.ts";
import { attention, withAttention } from "./attention.ts";
import { lookBack } from "./look-back.ts";
import { itemsMentioning, mentionRow } from "./mentions.ts";
import { news, newsFor } from "./news.ts";
import { IS_OPEN, rolesOf } from "./own-items.ts";

const only = (what: string) => z.boolean().default(false).describe(`Show ${what}`);

/** With none of them, every section is shown. */
const sectionInputs = {
  since_last_check: only("what is new since the last check"),
  issues: only("open issues assigned to the user"),
  mrs: only("open merge requests by the user"),
  reviews: only("open merge requests with the user as a reviewer"),
  mentions: only("other items that mentioned the user in the last 7 days"),
  todos: only("pending todos"),
  activity: only("what happened on the user's items in the last 30 days"),
};

const output = z.object({
  user: z.string(),
  project_id: z.int().nullable().describe("The project that the answer was narrowed to"),
  since_last_check: news.optional(),
  issues: z.array(issueRow.extend(attention.shape)).optional(),
  merge_requests: z.array(mergeRequestRow.extend(attention.shape)).optional(),
  reviews: z.array(mergeRequestRow.extend(attention.shape)).optional(),
  mentions: z.array(mentionRow).optional(),
  todos: z.array(todoRow).optional(),
  activity: z.array(activityRow).optional(),
});

export type Dashboard = z.infer<typeof output>;

async function todosOf(context: Context, user: User, projectId: number | undefined, limit: number) {
  if (!context.seesAll) {
    context.warn("Todos belong to the whole account, so only an unlimited admin token shows them.");
    return [];
  }
  const others = await context.rows(
    sql`select from mirror where viewer_id is distinct from ${user.id}::bigint`,
  );
  if (others.length > 0) {
    context.warn(`GitLab shows todos only to their owner, so the mirror has none of @${user.username}'s.`);
    return [];
  }
  await warnOfCoverage(context, ["todos"]);
  const rows = await context.rows<z.infer<typeof todoRow>>(sql`
    select ${TODO_FIELDS} from ${FROM_TODOS} where ${inProject(sql`t.project_id`, projectId)}
    order by ${TODO_RANK}, t.id desc limit ${limit + 1}`);
  return cut(context, rows, limit, "todos");
}

export const me = defineQuery({
  name: "me",
  summary: "Show your open work, whose turn it is, and what is new since the last check",
  route: "/me",
  command: {
    name: "me",
    examples: [
      "labbook me",
      "labbook me --reviews --mentions",
      "labbook me --user ana --activity --since 3d",
    ],
  },
  input: z.object({
    user: z.string().default("@me").describe(`Whose work: ${USER_FORMS}`),
    project: projectInput,
    ...sectionInputs,
    after: z
      .int()
      .min(0)
      .optional()
      .describe("The log position of the last check: since_last_check.next_after"),
    ...timeInputs("Mentions and activity"),
    limit: limitInput().describe("How many rows each section has, at most 1000"),
  }),
  output,
  identifying: ["user"],
  async run(input, context) {
    const { limit, after } = input;
    const user = await resolveUser(context, input.user);
    const projectId = await projectIdOf(context, input.project);
    await warnOfCoverage(context, ["issues", "merge_requests", "discussions"], projectId);
    const names = Object.keys(sectionInputs) as (keyof typeof sectionInputs)[];
    const shows = (name: (typeof names)[number]) => input[name] || !names.some((each) => input[each]);
    const roles = rolesOf(user.id);
    const isHere = sql`i.gone_at is null and ${inProject(sql`i.project_id`, projectId)}`;
    const spanOf = (days: number) => ({
      since: lookBack(input, days * DAY, context.now),
      until: input.until,
    });

    async function open<T>(fields: Sql, role: Sql, what: string) {
      const where = allOf(role, IS_OPEN, isHere);
      return cut(
        context,
        await withAttention<T>(context, { fields, where, userId: user.id, limit }),
        limit,
        what,
      );
    }

    const data: Dashboard = { user: user.username, project_id: projectId ?? null };
    if (shows("since_last_check"))
      data.since_last_check = await newsFor(context, user, { after, projectId, limit });
    if (shows("issues"))
      data.issues = await open<z.infer<typeof issueRow>>(ISSUE_FIELDS, roles.issues, "issues");
    type Row = z.infer<typeof mergeRequestRow>;
    if (shows("mrs"))
      data.merge_requests = await open<Row>(MERGE_REQUEST_FIELDS, roles.merge_requests, "merge requests");
    if (shows("reviews")) data.reviews = await open<Row>(MERGE_REQUEST_FIELDS, roles.reviews, "reviews");
    if (shows("mentions")) {
      const isListed = sql`${IS_OPEN} and (${roles.issues} or ${roles.merge_requests} or ${roles.reviews})`;
      const where = sql`${isHere} and (${isListed}) is not true`;
      data.mentions = await itemsMentioning(context, user, { where, span: spanOf(7), limit });
    }
    if (shows("todos")) data.todos = await todosOf(context, user, projectId, limit);
    if (shows("activity")) {
      data.activity = await activityOn(context, { where: allOf(roles.any, isHere), span: spanOf(30), limit });
    }
    return { data };
  },
});
