/** The story behind `labbook demo`: five months of an invented team, played in four chapters. */
import { createWorld, type World } from "../world.ts";
import { MINUTE, midnight, schedule } from "./plot.ts";
import { lookUp, refTo, type Stage } from "./stage.ts";
import { courierMap } from "./story/courier-map.ts";
import { doubleBooking } from "./story/double-booking.ts";
import { housekeeping } from "./story/housekeeping.ts";
import { operations } from "./story/operations.ts";
import { RESERVE, reservations } from "./story/reservations.ts";
import { retries } from "./story/retries.ts";
import { timeZones } from "./story/time-zones.ts";
import { trackingPage } from "./story/tracking-page.ts";
import { webhooks } from "./story/webhooks.ts";
import { foundTeam } from "./team.ts";

export interface Demo {
  world: World;
  viewer: string;
  group: string;
  /** To be played once each, in order. Each leaves the world's clock at its end. */
  chapters: { title: string; play(): void }[];
  /** Things worth showing, as they are named after the last chapter. */
  examples: {
    /** Has an edited description, an edited comment and a deleted comment. */
    editedIssue: string;
    reviewedMergeRequest: string;
    /** Much changed, and renamed twice. */
    path: string;
    search: string;
    /** The discussion that drifts off topic. */
    driftingIssue: string;
    passwordNoteId: number;
  };
}

const PLOTS = [
  ...doubleBooking,
  ...reservations,
  ...webhooks,
  ...retries,
  ...courierMap,
  ...timeZones,
  ...trackingPage,
  ...operations,
  ...housekeeping,
];

/**
 * Nothing happens from 14 to 6 days ago, so a weekly sweep is due after the third chapter. All
 * deletions and renames, which leave `updated_at` alone, belong in that chapter.
 */
const chapterEnds = (now: number) => [
  { title: "Five months of work", end: midnight(now, 20) },
  { title: "A busy week, and second thoughts", end: midnight(now, 14) },
  { title: "Quiet deletions and renames", end: midnight(now, 1) },
  { title: "The last few hours", end: now - 5 * MINUTE },
];

function stageStory(now: Date) {
  const world = createWorld({ now: new Date(midnight(now.getTime(), 155)).toISOString() });
  const stage: Stage = {
    ...foundTeam(world, now),
    world,
    items: new Map(),
    notes: new Map(),
    threads: new Map(),
  };
  const advanceTo = (time: number) => world.clock.advance(Math.max(0, time - world.clock.now().getTime()));
  let unplayed = schedule(PLOTS, now.getTime());
  const chapters = chapterEnds(now.getTime()).map(({ title, end }) => ({
    title,
    play() {
      for (const beat of unplayed.filter(({ time }) => time <= end)) {
        advanceTo(beat.time);
        beat.play(stage);
      }
      unplayed = unplayed.filter(({ time }) => time > end);
      advanceTo(end);
    },
  }));
  return { stage, chapters };
}

/** Ids are handed out as the story plays, so they are read from a rehearsal in a world of its own. */
function rehearse(now: Date): Demo["examples"] {
  const { stage, chapters } = stageStory(now);
  for (const chapter of chapters) chapter.play();
  return {
    editedIssue: refTo(lookUp(stage.items, "retry-storm")),
    reviewedMergeRequest: refTo(lookUp(stage.items, "lock-slot-row")),
    path: RESERVE,
    search: "slot booked twice",
    driftingIssue: refTo(lookUp(stage.items, "flaky-test")),
    passwordNoteId: lookUp(stage.notes, "password").id,
  };
}

export function createDemo({ now }: { now: Date }): Demo {
  const { stage, chapters } = stageStory(now);
  const { world, group } = stage;
  return { world, viewer: world.viewer.username, group: group.path, chapters, examples: rehearse(now) };
}
