/** A plot is the life of one item. Plots overlap in time, so their steps are merged into one schedule. */
import type { IssueInput, MergeRequestInput } from "../mutations/types.ts";
import { type Stage, withRefs } from "./stage.ts";
import type { Action } from "./steps.ts";
import type { LabelKey, Person, Team } from "./team.ts";

export const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

/** Moves a plot's time forward to a moment, given the present. */
interface Jump {
  to(now: number): number;
}

export interface Plot {
  key: string;
  steps: (Action | Jump)[];
}

export const midnight = (now: number, daysBack: number) => (Math.floor(now / DAY) - daysBack) * DAY;

/** The start of that working day, in UTC. */
export const daysAgo = (days: number): Jump => ({ to: (now) => midnight(now, days) + 8 * HOUR });

export const hoursAgo = (hours: number): Jump => ({ to: (now) => now - hours * HOUR });

interface Opening {
  project: keyof Team["projects"];
  at: Jump;
  by: Person;
  title: string;
  description: string;
  labels?: LabelKey[];
  milestone?: keyof Team["milestones"];
  assignee?: Person;
}

function itemInput(stage: Stage, opening: Opening) {
  return {
    by: stage.people[opening.by],
    title: opening.title,
    description: withRefs(stage, opening.description, stage.projects[opening.project]),
    labels: opening.labels?.map((key) => stage.labels[key]),
    milestone: opening.milestone && stage.milestones[opening.milestone],
    assignees: opening.assignee && [stage.people[opening.assignee]],
  };
}

export function issue(
  key: string,
  opening: Opening & Pick<IssueInput, "confidential" | "issueType">,
  steps: Plot["steps"] = [],
): Plot {
  const { project, confidential, issueType } = opening;
  const open: Action = (stage) => {
    const input = { ...itemInput(stage, opening), confidential, issueType };
    stage.items.set(key, stage.world.openIssue(stage.projects[project], input));
  };
  return { key, steps: [opening.at, open, ...steps] };
}

/** The key is also the source branch. */
export function mergeRequest(
  key: string,
  opening: Opening & Pick<MergeRequestInput, "files"> & { reviewers?: Person[] },
  steps: Plot["steps"] = [],
): Plot {
  const open: Action = (stage) => {
    const mr = stage.world.openMergeRequest(stage.projects[opening.project], {
      ...itemInput(stage, opening),
      sourceBranch: key,
      files: opening.files,
      reviewers: opening.reviewers?.map((who) => stage.people[who]),
    });
    stage.items.set(key, mr);
  };
  return { key, steps: [opening.at, open, ...steps] };
}

interface Beat {
  time: number;
  play(stage: Stage): void;
}

/** Every step of every plot in order of time. A plot's steps are 9 to 32 minutes apart. */
export function schedule(plots: readonly Plot[], now: number): Beat[] {
  const beats: Beat[] = [];
  for (const { key, steps } of plots) {
    let time = 0;
    for (const step of steps) {
      if (typeof step === "function") {
        time += 9 * MINUTE + ((beats.length * 617_000) % (23 * MINUTE));
        beats.push({ time, play: (stage) => step(stage, key) });
      } else {
        time = Math.max(time, step.to(now));
      }
    }
  }
  return beats.sort((a, b) => a.time - b.time);
}
