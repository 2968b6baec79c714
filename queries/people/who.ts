import { z } from "zod";
import { DAY } from "../../base/duration.ts";
import { type Context, defineQuery } from "../definition.ts";
import { warnOfCoverage } from "../parts/coverage.ts";
import { instant } from "../parts/items.ts";
import { resolvePath } from "../parts/path.ts";
import { projectIdOf } from "../parts/project.ts";
import { parseTime } from "../parts/time.ts";
import { resolveUser } from "../parts/user.ts";
import { sql } from "../sql.ts";
import { expertRow, rankExperts } from "./experts.ts";
import { lookBack } from "./look-back.ts";
import { findOverlap, overlapRow } from "./overlap.ts";
import { reviewSummary, summarizeReviews } from "./review-labels.ts";
import { modeOf, type WhoInput, type WhoMode, whoInput, whoMode } from "./who-input.ts";
import { activeThreads, workload, workloadOf } from "./workload.ts";

const output = z.object({
  mode: whoMode.describe("Which question was asked. Each has its own fields"),
  since: instant.nullable().describe("Where the time that was looked at begins"),
  path: z.string().optional(),
  user: z.string().optional(),
  as_of: instant.optional(),
  experts: z.array(expertRow).optional(),
  ...workload.partial().shape,
  review_comments: reviewSummary.optional(),
  people: z.array(overlapRow).optional().describe("Those who overlap"),
});

export type Who = z.infer<typeof output>;

/** A word without `@` names a user only where it names no path. */
async function namesUser(context: Context, { target, reviews, overlap }: WhoInput): Promise<boolean> {
  if (target === undefined || /[\\/]/.test(target)) return false;
  if (target.trim().startsWith("@") || reviews) return true;
  const users = await context.rows(sql`select from users where lower(username) = lower(${target.trim()})`);
  if (overlap || users.length === 0) return false;
  return (await resolvePath({ ...context, warn() {} }, target)).kind === "unknown";
}

/** Without `since`, each question looks back a time of its own from the last moment that it sees. */
function startOf(mode: WhoMode, input: WhoInput, { now, settings }: Context): string | undefined {
  const { since, until = input.as_of } = input;
  if (input.all_history || mode === "workload") return since && parseTime(since, now);
  const spans = { experts: settings.expertWindow, reviews: 180 * DAY, active: 7 * DAY, overlap: 30 * DAY };
  return lookBack({ since, until }, spans[mode], now);
}

async function answer(input: WhoInput, context: Context): Promise<Who> {
  const mode = modeOf(input, await namesUser(context, input));
  const target = input.target ?? input.path ?? "";
  const projectId = await projectIdOf(context, input.project);
  const since = startOf(mode, input, context);
  const { until, limit } = input;
  const options = { projectId, since, until, limit, includeClosed: input.include_closed };
  const head = { mode, since: since ?? null };
  const kinds = mode === "workload" || mode === "active" ? ["issues", "merge_requests"] : ["merge_requests"];
  await warnOfCoverage(context, [...kinds, "discussions"], projectId);

  if (mode === "active") return { ...head, discussions: await activeThreads(context, options) };
  if (mode === "workload" || mode === "reviews") {
    const { id: userId, username: user } = await resolveUser(context, target);
    if (mode === "workload") return { ...head, user, ...(await workloadOf(context, userId, options)) };
    return { ...head, user, review_comments: await summarizeReviews(context, { ...options, userId }) };
  }
  const path = await resolvePath(context, target, { projectId, followRenames: input.follow_renames });
  const asOf = input.as_of && parseTime(input.as_of, context.now, "end");
  const survey = { ...options, path, asOf, isUnbounded: input.all_history, includeBots: input.include_bots };
  if (mode === "overlap")
    return { ...head, path: path.path, people: await findOverlap(context, survey, limit) };
  const experts = await rankExperts(context, survey, input);
  if (experts.length === 0 && path.kind !== "unknown" && since) {
    context.warn(
      `Nobody has points for this path since ${since.slice(0, 10)}. --all-history looks further back.`,
    );
  }
  return { ...head, path: path.path, ...(asOf && { as_of: asOf }), experts };
}

export const who = defineQuery({
  name: "who",
  summary: "Find who knows a path, what someone works on, or which threads are alive",
  route: "/who",
  command: {
    name: "who",
    argument: "target",
    examples: [
      "labbook who src/auth/ --detail",
      "labbook who @ana",
      "labbook who @ana --reviews",
      "labbook who --active",
      "labbook who --overlap src/auth/",
    ],
  },
  input: whoInput,
  output,
  identifying: ["mode"],
  run: async (input, context) => ({ data: await answer(input, context) }),
});
