import { z } from "zod";
import { DAY } from "../../base/duration.ts";
import type { Settings } from "../../base/settings.ts";
import type { Context } from "../definition.ts";
import { cut } from "../parts/cut.ts";
import {
  describeParts,
  type Part,
  partRow,
  peopleAt,
  personRow,
  type Survey,
  toPersonRow,
} from "./involvement.ts";

const components = z.object({
  author: z.number(),
  review: z.number().describe("For a long enough diff comment"),
  assigned: z.number().describe("As an assigned reviewer without one"),
  comments: z.number().describe("For the number of diff comments"),
});

type Components = z.infer<typeof components>;

export const expertRow = personRow.extend({
  score: z.number().describe("The sum of the components"),
  components,
  merge_requests: z.array(partRow.extend({ score: z.number() })).optional(),
});

function pointsFor(
  { mergeRequest, role, isAssigned, comments }: Part,
  rules: Settings,
  now: number,
): Components {
  const weight = mergeRequest.state === "closed" ? rules.expertClosedFactor : 1;
  const aged = (points: number, halfLifeDays: number, from = mergeRequest.dated_at) =>
    weight * points * 2 ** (-Math.max(0, now - Date.parse(from)) / DAY / halfLifeDays);
  const points = { author: 0, review: 0, assigned: 0, comments: 0 };
  if (role === "author")
    return { ...points, author: aged(rules.expertAuthorPoints, rules.expertAuthorHalfLifeDays) };
  if (comments && comments.longest >= rules.expertReviewMinLength) {
    points.review = aged(rules.expertReviewPoints, rules.expertReviewHalfLifeDays);
  } else if (isAssigned) {
    points.assigned = aged(rules.expertAssignedPoints, rules.expertAssignedHalfLifeDays);
  }
  if (comments) {
    const fresh = rules.expertCommentPoints * Math.log2(1 + comments.count);
    points.comments = aged(fresh, rules.expertCommentHalfLifeDays, comments.last_at);
  }
  return points;
}

/** Eight significant digits: points that are years old still differ. */
const sum = (values: number[]) => Number(values.reduce((total, value) => total + value, 0).toPrecision(8));

export async function rankExperts(
  context: Context,
  survey: Survey,
  { limit, detail }: { limit: number; detail: boolean },
): Promise<z.infer<typeof expertRow>[]> {
  const now = survey.asOf ? Date.parse(survey.asOf) : context.now.getTime();
  const pointsOf = (part: Part) => pointsFor(part, context.settings, now);
  const scored = (await peopleAt(context, survey)).map((person) => {
    const points = person.parts.map(pointsOf);
    const of = (name: keyof Components) => sum(points.map((each) => each[name]));
    const row = {
      ...toPersonRow(person),
      score: sum(points.flatMap((each) => Object.values(each))),
      components: {
        author: of("author"),
        review: of("review"),
        assigned: of("assigned"),
        comments: of("comments"),
      },
    };
    return { row, parts: person.parts };
  });
  const ranked = scored.filter(({ row }) => row.score > 0).sort((a, b) => b.row.score - a.row.score);
  const best = cut(context, ranked, limit, "experts");
  if (!detail) return best.map(({ row }) => row);

  const listed = best.map(({ row, parts }) => ({
    row,
    parts: cut(context, parts, limit, "someone's merge requests"),
  }));
  const describe = await describeParts(
    context,
    listed.flatMap(({ parts }) => parts),
  );
  const toRows = (part: Part) =>
    describe(part).map((row) => ({ ...row, score: sum(Object.values(pointsOf(part))) }));
  return listed.map(({ row, parts }) => ({ ...row, merge_requests: parts.flatMap(toRows) }));
}
