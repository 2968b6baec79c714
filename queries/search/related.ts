import { z } from "zod";
import { type Context, defineQuery } from "../definition.ts";
import { warnOfCoverage } from "../parts/coverage.ts";
import { limitInput } from "../parts/paging.ts";
import { type FoundItem, resolveItem } from "../parts/ref.ts";
import { subjectInputs, subjectOf } from "../parts/subject.ts";
import { filterInputs, narrow } from "./filters.ts";
import { FUSION_DEPTH } from "./fusion.ts";
import { openCorpus } from "./lexical/corpus.ts";
import { findAlike } from "./lexical/likeness.ts";
import { readPassage } from "./passage.ts";
import { documentRow, rounded, withRows } from "./rows.ts";
import { embedQuestion, fallBack, findModel, nearestTo, readDirections } from "./semantic/nearest.ts";
import { type Found, lexicalRanking, sift } from "./sieve.ts";

const POOR = { lexical: 0.15, hybrid: 0.2 };

const relatedRow = documentRow.omit({ note_id: true, discussion_id: true, path: true }).extend({
  kind: z.enum(["issue", "mr"]),
  score: z.number().describe("Up to 1, which is the same text"),
  mode: z.enum(["lexical", "hybrid"]),
  shared_labels: z.array(z.string()),
});

export type Related = z.infer<typeof relatedRow>;

async function nearestToItem(context: Context, item: FoundItem, digest: number) {
  const model = await findModel(context);
  if (!model) return undefined;
  const direction = (await readDirections(context, model, [digest])).get(digest);
  return direction
    ? nearestTo(context, { direction })
    : fallBack(context, `${item.ref} is not embedded yet.`);
}

export const related = defineQuery({
  name: "related",
  summary: "Find the issues and merge requests most like an item or a text",
  route: "/related",
  command: {
    name: "related",
    argument: "q",
    examples: [
      "labbook related 'acme/api#42'",
      "labbook related the map freezes after a zoom --state opened",
    ],
  },
  input: z.object({
    ...subjectInputs,
    ...filterInputs.pick({ project: true, label: true, state: true, since: true, until: true }).shape,
    type: z.enum(["issue", "mr"]).optional().describe("Only issues, or only merge requests"),
    limit: limitInput(10),
  }),
  output: z.array(relatedRow),
  identifying: ["ref"],
  minimal: ["title", "state", "score"],
  needs: ["search"],

  async prepare(input, settings) {
    const { text, isItem } = subjectOf(input);
    return settings.embedder && !isItem ? embedQuestion(text, settings) : undefined;
  },

  async run({ q, ref: named, type, limit, ...filters }, context, question) {
    const { text, isItem } = subjectOf({ q, ref: named });
    const narrowing = await narrow(context, { ...filters, type: type ? [type] : ["issue", "mr"] });
    await warnOfCoverage(context, ["issues", "merge_requests"], narrowing.scope.projectId);
    const item = isItem ? await resolveItem(context, { ref: text, project: filters.project }) : undefined;
    const passage = item
      ? await readPassage(context, item)
      : { title: text, body: "", labels: [], digest: 0 };

    const nearest = item
      ? await nearestToItem(context, item, passage.digest)
      : question && (await nearestTo(context, question));
    const mode = nearest ? ("hybrid" as const) : ("lexical" as const);
    const corpus = await openCorpus(context, narrowing.scope);
    const alike = await findAlike(context, corpus, passage);
    const isOther = (found: Found) => found.item_type !== item?.type || found.item_id !== item.id;
    const candidates = nearest
      ? await sift(context, nearest, narrowing, Math.max(limit, FUSION_DEPTH), isOther)
      : await sift(context, lexicalRanking(corpus, alike), narrowing, limit, isOther);
    // A model alone misses the class names and error messages by which duplicates are known.
    const scored = candidates.map((found) => {
      const byWords = Math.min(alike.scores[corpus.idOf(found)] ?? 0, 1);
      return { ...found, score: nearest ? (found.score + byWords) / 2 : byWords };
    });
    const results = await withRows(context, scored.sort((a, b) => b.score - a.score).slice(0, limit));
    const data = results.map(({ found, row: { ref, note_id, discussion_id, path, ...row } }) => ({
      ref,
      kind: row.item_type === "issue" ? ("issue" as const) : ("mr" as const),
      score: rounded(found.score),
      mode,
      shared_labels: row.labels.filter((label) => passage.labels.some((each) => each === label)),
      ...row,
    }));
    const best = data[0]?.score;
    if (best === undefined) context.warn("Nothing in the mirror is like it.");
    else if (best < POOR[mode])
      context.warn(`Even the best is a poor match: its score is below ${POOR[mode]}.`);
    return { data };
  },
});
