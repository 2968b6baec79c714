import { z } from "zod";
import { defineQuery } from "../definition.ts";
import { warnOfCoverage } from "../parts/coverage.ts";
import { pageInputs, readCursor, writeCursor } from "../parts/paging.ts";
import { projectIdOf } from "../parts/project.ts";
import { filterInputs } from "./filters.ts";
import { findHits, hitRow } from "./hits.ts";
import { plainText } from "./lexical/syntax.ts";
import { embedQuestion, nearestTo } from "./semantic/nearest.ts";

export const search = defineQuery({
  name: "search",
  summary: "Search issues, merge requests and comments",
  route: "/search",
  command: {
    name: "search",
    argument: "q",
    examples: [
      "labbook search retry timeout",
      `labbook search '"connection pool" postgres* -replica' --type issue --state opened`,
      "labbook search why orders are booked twice --mode hybrid --explain",
    ],
  },
  input: z.object({
    q: z.string().describe('Words, "phrases", prefix*, -excluded, and AND, OR and NOT'),
    ...filterInputs.shape,
    mode: z
      .enum(["lexical", "semantic", "hybrid"])
      .optional()
      .describe("By words, by meaning or by both. Hybrid once embeddings exist, else lexical"),
    explain: z.boolean().default(false).describe("Show each hit's rank by words and by meaning"),
    ...pageInputs,
  }),
  output: z.array(hitRow),
  identifying: ["ref", "kind", "note_id"],
  minimal: ["title", "snippet", "score"],
  needs: ["search"],

  async prepare({ q, mode }, settings) {
    const text = plainText(q);
    const isWanted = mode === undefined ? settings.embedder !== undefined : mode !== "lexical";
    return isWanted && text !== "" ? embedQuestion(text, settings) : undefined;
  },

  async run(input, context, question) {
    const ranking = question && (await nearestTo(context, question));
    const semantic = ranking && { ranking, alone: input.mode === "semantic" };
    const [last = 0] = input.cursor === undefined ? [] : readCursor(input.cursor, "search", ["bigint"]);
    const offset = Math.max(0, Number(last));
    const { hits, hasMore, total } = await findHits(context, { ...input, offset, semantic });
    const projectId = await projectIdOf(context, input.project);
    await warnOfCoverage(context, ["issues", "merge_requests", "discussions"], projectId);
    return { data: hits, next_cursor: hasMore ? writeCursor("search", [offset + input.limit]) : null, total };
  },
});
