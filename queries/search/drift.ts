import { z } from "zod";
import { digestOfText, wholeText } from "../../projections/search/tables.ts";
import { type Context, defineQuery } from "../definition.ts";
import { warnOfCoverage } from "../parts/coverage.ts";
import { instant } from "../parts/items.ts";
import { projectInput } from "../parts/project.ts";
import { refInput, resolveItem } from "../parts/ref.ts";
import { FROM_NOTES, NOTE_FIELDS, type NoteRow } from "../parts/threads.ts";
import { sql } from "../sql.ts";
import { likenessTo } from "./lexical/likeness.ts";
import { readPassage } from "./passage.ts";
import { rounded } from "./rows.ts";
import { noEmbedder } from "./semantic/embedder.ts";
import { fallBack, findModel, readDirections } from "./semantic/nearest.ts";
import { dot } from "./semantic/vectors.ts";
import { excerpt } from "./snippet.ts";

const WINDOW = 3;

const comment = z.object({
  note_id: z.int(),
  discussion_id: z.string(),
  author: z.string().nullable(),
  created_at: instant,
  snippet: z.string(),
  similarity: z.number(),
  mean: z.number().nullable().describe("Of this comment's similarity and the next two"),
  web_url: z.string().nullable(),
});

const driftAnswer = z.object({
  ref: z.string(),
  title: z.string(),
  mode: z.enum(["lexical", "semantic"]),
  threshold: z.number(),
  drift_point: comment.nullable().describe("The first of three comments whose mean is below the threshold"),
  comments: z.array(comment),
});

export type Drift = z.infer<typeof driftAnswer>;

/** By the digest of a comment's text. Undefined, with a warning, unless the description is embedded. */
async function semanticLikeness(context: Context, described: number, digests: number[]) {
  const { message, details } = noEmbedder();
  if (!context.settings.embedder) return fallBack(context, message, details.suggestion);
  const model = await findModel(context);
  if (!model) return undefined;
  const directions = await readDirections(context, model, [described, ...digests]);
  const base = directions.get(described);
  if (!base) return fallBack(context, "The description is not embedded yet.");
  return new Map([...directions].map(([digest, direction]) => [digest, dot(base, direction)]));
}

export const drift = defineQuery({
  name: "drift",
  summary: "Show where an item's comments leave the subject of its description",
  route: "/drift",
  command: {
    name: "drift",
    argument: "ref",
    examples: ["labbook drift 'acme/api#42'", "labbook drift issues 42 --threshold 0.3"],
  },
  input: z.object({
    ref: refInput,
    project: projectInput,
    threshold: z
      .number()
      .min(0)
      .max(1)
      .default(0.4)
      .describe("The mean similarity below which comments have drifted"),
  }),
  output: driftAnswer,
  identifying: ["ref"],
  minimal: ["title", "drift_point"],

  async run({ threshold, ...input }, context) {
    const item = await resolveItem(context, input);
    await warnOfCoverage(context, ["discussions"], item.project_id);
    const passage = await readPassage(context, item);
    const rows = await context.rows<NoteRow>(sql`
      select ${NOTE_FIELDS} from ${FROM_NOTES}
      where n.item_type = ${item.type} and n.item_id = ${item.id}::bigint and not n.system
      order by n.created_at, n.id`);
    const notes = rows
      .filter(({ body }) => body.trim() !== "")
      .map((note) => ({ ...note, digest: digestOfText(wholeText("", note.body)) }));

    const byMeaning = await semanticLikeness(
      context,
      passage.digest,
      notes.map(({ digest }) => digest),
    );
    const byWords = likenessTo(passage);
    const measured = notes.flatMap((note) => {
      const similarity = byMeaning ? byMeaning.get(note.digest) : byWords(note.body);
      return similarity === undefined ? [] : [{ ...note, similarity }];
    });
    if (measured.length < notes.length)
      context.warn(
        `${notes.length - measured.length} of the comments are not embedded, and are left out. Run \`labbook embed\`.`,
      );
    if (measured.length < WINDOW)
      context.warn(`It takes ${WINDOW} comments to drift, and ${item.ref} has fewer.`);

    const comments = measured.map(
      ({ id, discussion_id, author, created_at, body, similarity, web_url }, at) => {
        const window = measured.slice(at, at + WINDOW);
        const sum = window.reduce((all, each) => all + each.similarity, 0);
        const mean = window.length === WINDOW ? rounded(sum / WINDOW) : null;
        const snippet = excerpt(body);
        return {
          note_id: id,
          discussion_id,
          author,
          created_at,
          snippet,
          similarity: rounded(similarity),
          mean,
          web_url,
        };
      },
    );
    const drift_point = comments.find(({ mean }) => mean !== null && mean < threshold) ?? null;
    if (drift_point && !byMeaning)
      context.warn(
        "By words alone, short replies and paraphrases look like drift, so read the comments before believing it.",
      );
    const mode = byMeaning ? ("semantic" as const) : ("lexical" as const);
    return { data: { ref: item.ref, title: passage.title, mode, threshold, drift_point, comments } };
  },
});
