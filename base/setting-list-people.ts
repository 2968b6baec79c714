import { DAY } from "./duration.ts";
import { setting } from "./setting.ts";
import * as kind from "./setting-kinds.ts";

const points = (fallback: number, summary: string) =>
  setting<number>(kind.number(0, 1e6, { whole: false }), fallback, summary);

const halfLife = (days: number, of: string) =>
  setting<number>(kind.number(0.01, 1e6, { whole: false }), days, `Days in which ${of} points halve`);

/** How `who` scores experts. */
export const PEOPLE_SETTINGS = {
  expertAuthorPoints: points(25, "Points in `who` for the author of a merge request"),
  expertAuthorHalfLifeDays: halfLife(180, "an author's"),
  expertReviewPoints: points(10, "Points in `who` for a review: a long enough diff comment on the path"),
  expertReviewHalfLifeDays: halfLife(90, "a review's"),
  expertReviewMinLength: setting<number>(
    kind.number(0, 1e6),
    20,
    "Characters that make a diff comment a review",
  ),
  expertAssignedPoints: points(3, "Points in `who` for an assigned reviewer who left no review"),
  expertAssignedHalfLifeDays: halfLife(45, "an assigned reviewer's"),
  expertCommentPoints: points(1, "Points in `who` for each doubling of someone's diff comments"),
  expertCommentHalfLifeDays: halfLife(45, "a commenter's"),
  expertClosedFactor: setting<number>(
    kind.number(0, 1, { whole: false }),
    0.5,
    "How much a merge request that was closed unmerged counts in `who`",
  ),
  expertWindow: setting(kind.duration, 24 * 30 * DAY, "How far back `who` looks for experts"),
  expertMaxMergeRequests: setting<number>(
    kind.number(1, 1e9),
    2000,
    "How many of a path's newest merge requests `who` reads, which keeps a large folder quick",
  ),
  expertExclude: setting<string[]>(
    kind.listOf(kind.text),
    ["ghost"],
    "Users whom `who` leaves out, as it does bots",
  ),
};
