import { z } from "zod";
import { type Context, defineQuery } from "../definition.ts";
import { warnOfCoverage } from "../parts/coverage.ts";
import { cut } from "../parts/cut.ts";
import { limitInput } from "../parts/paging.ts";
import { projectIdOf, projectInput } from "../parts/project.ts";
import { resolveItem } from "../parts/ref.ts";
import { subjectInputs, subjectOf } from "../parts/subject.ts";
import { createdWithin, timeInputs } from "../parts/time.ts";
import { findHits, type Hit } from "../search/hits.ts";
import { eventRow, inTimeOrder } from "./event-row.ts";
import { commentsOf, spreadEvidence } from "./evidence.ts";
import { expand, reachedItem } from "./expand.ts";
import { STORY_KINDS, storyEvents } from "./story-events.ts";

/** How many search hits are read for seeds and evidence. */
const HITS = 100;

const input = z.object({
  ...subjectInputs,
  project: projectInput,
  depth: z.int().min(0).max(3).default(1).describe("How many references to follow, at most 3"),
  expand_mentions: z.boolean().default(false).describe("Follow mere mentions too"),
  seeds: z.int().min(1).max(100).default(10).describe("How many of the best matching items to start from"),
  comments: z.int().min(0).max(1000).default(10).describe("How many comments to show as evidence"),
  ...timeInputs("Only what happened"),
  limit: limitInput(200).describe("How many events to return, the latest, at most 1000"),
});

const output = z.object({ items: z.array(reachedItem), events: z.array(eventRow).describe("Oldest first") });

export type Timeline = z.infer<typeof output>;

async function fromItem(context: Context, ref: string, asked: z.output<typeof input>) {
  const item = await resolveItem(context, { ref, project: asked.project });
  return { seeds: [item], candidates: await commentsOf(context, item, asked), projectId: item.project_id };
}

/** A search also finds what has only some of its words. Such a hit starts a story only with half the best score. */
function strongAmong(hits: Hit[], q: string): Hit[] {
  const [best] = hits;
  const words = Math.min(best?.matched.length ?? 0, q.trim().split(/\s+/).length);
  return hits.filter(({ score, matched }) => matched.length >= words || 2 * score >= (best?.score ?? 0));
}

async function fromSearch(context: Context, q: string, asked: z.output<typeof input>) {
  const { project } = asked;
  const { hits } = await findHits(context, { q, project, limit: HITS });
  if (hits.length === 0) context.warn(`Nothing in the mirror matches ${JSON.stringify(q.slice(0, 80))}.`);
  const items = new Map(
    strongAmong(hits, q).map(({ ref, item_type: type, item_id: id }) => [ref, { ref, type, id }]),
  );
  const candidates = hits
    .filter(createdWithin(asked, context.now))
    .flatMap(({ ref, note_id, discussion_id }) =>
      note_id && discussion_id ? { ref, note_id, discussion_id } : [],
    );
  const seeds = cut(context, [...items.values()], asked.seeds, "matching items", "Ask for more seeds");
  return { seeds, candidates, projectId: await projectIdOf(context, project) };
}

export const timeline = defineQuery({
  name: "timeline",
  summary: "Tell a topic or an item in order of time, across everything that references it",
  route: "/timeline",
  command: {
    name: "timeline",
    argument: "q",
    examples: [
      "labbook timeline double booking",
      "labbook timeline group/project#42 --depth 2 --expand-mentions",
    ],
  },
  input,
  output,
  needs: ["search"],
  async run(asked, context) {
    const isInSpan = createdWithin(asked, context.now);
    const { text, isItem } = subjectOf(asked);
    const start = await (isItem ? fromItem : fromSearch)(context, text, asked);
    await warnOfCoverage(context, ["issues", "merge_requests", ...STORY_KINDS], start.projectId);
    const items = await expand(context, start.seeds, asked);
    const onItems = start.candidates.filter((each) => items.some(({ ref }) => ref === each.ref));
    const evidence = await spreadEvidence(context, onItems, asked.comments);
    const { events } = await storyEvents(context, items);
    const all = [...events.filter(isInSpan), ...evidence].sort(inTimeOrder);
    const latest = cut(
      context,
      all.reverse(),
      asked.limit,
      "events",
      "Raise the limit or set until",
    ).reverse();
    return { data: { items, events: latest } };
  },
});
