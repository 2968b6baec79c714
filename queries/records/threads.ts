/** The lists of discussions and of notes. */
import { z } from "zod";
import { type Context, defineQuery } from "../definition.ts";
import { warnOfCoverage } from "../parts/coverage.ts";
import { includeGoneInput, notGone } from "../parts/items.ts";
import { directionInput, page, pageInputs } from "../parts/paging.ts";
import { commentIsAt, followRenamesInput, PATH_FORMS, resolvePath } from "../parts/path.ts";
import { inProject, projectIdOf, projectInput } from "../parts/project.ts";
import { refInput, resolveItem } from "../parts/ref.ts";
import { contains } from "../parts/text.ts";
import {
  DISCUSSION_FIELDS,
  type DiscussionRow,
  discussionRow,
  FROM_DISCUSSIONS,
  FROM_NOTES,
  NOTE_FIELDS,
  noteRow,
  withNotes,
} from "../parts/threads.ts";
import { timeInputs, within } from "../parts/time.ts";
import { USER_FORMS, userIdOf } from "../parts/user.ts";
import { allOf, type Sql, sql } from "../sql.ts";

const common = {
  ref: refInput.optional().describe("Only those on this issue or merge request"),
  project: projectInput,
  parent_type: z.enum(["issue", "mr"]).optional().describe("Only those on issues, or on merge requests"),
  resolved: z.boolean().optional().describe("Resolved; if false, resolvable and still open"),
  path: z.string().optional().describe(`Diff comments on ${PATH_FORMS}`),
  follow_renames: followRenamesInput,
  contains: z.string().optional().describe("Holds this text, in any letter case"),
  include_gone: includeGoneInput,
  direction: directionInput,
};

/** The conditions that a note and a discussion share. `row` is its alias. */
async function placed(row: Sql, input: z.output<z.ZodObject<typeof common>>, context: Context): Promise<Sql> {
  const { ref, parent_type, resolved } = input;
  const item = ref === undefined ? undefined : await resolveItem(context, { ...input, ref });
  const projectId = item?.project_id ?? (await projectIdOf(context, input.project));
  const path =
    input.path &&
    (await resolvePath(context, input.path, { projectId, followRenames: input.follow_renames }));
  await warnOfCoverage(context, ["discussions"], projectId);
  return allOf(
    notGone(input.include_gone),
    item ? sql`i.type = ${item.type} and i.id = ${item.id}` : inProject(sql`${row}.project_id`, projectId),
    parent_type && sql`${row}.item_type = ${parent_type === "issue" ? "issue" : "merge_request"}`,
    resolved !== undefined && sql`${row}.resolvable and ${resolved ? sql`` : sql`not`} ${row}.resolved`,
    path && commentIsAt(row, path),
  );
}

const hasNote = (test: Sql) => sql`exists (
  select from notes n
  where n.item_type = d.item_type and n.item_id = d.item_id and n.discussion_id = d.id and ${test})`;

export const discussions = defineQuery({
  name: "discussions",
  summary: "List threads, the last active first",
  route: "/discussions",
  command: {
    name: "discussions",
    argument: "ref",
    examples: [
      "labbook discussions --no-resolved --participant @me",
      "labbook discussions 'group/project!7' --include-notes 3",
    ],
  },
  input: z.object({
    ...common,
    id: z.string().optional().describe("The discussion with this id"),
    participant: z.string().optional().describe(`Has a comment by ${USER_FORMS}`),
    ...timeInputs("Has its last note"),
    sort: z.enum(["last_note", "first_note"]).default("last_note").describe("What to sort by"),
    include_notes: z.int().min(0).max(1000).default(0).describe("Add each thread's latest notes, so many"),
    ...pageInputs,
  }),
  output: z.array(discussionRow.extend({ notes: z.array(noteRow).optional() })),
  identifying: ["id", "ref", "project_id", "noteable_type", "parent_iid"],
  minimal: ["author", "resolved", "last_note_at"],
  async run(input, context) {
    const participant = input.participant && sql`${await userIdOf(context, input.participant)}::bigint`;
    const found = await page<DiscussionRow>(context, input, {
      name: `discussions ${input.sort}`,
      select: DISCUSSION_FIELDS,
      from: FROM_DISCUSSIONS,
      where: allOf(
        await placed(sql`d`, input, context),
        within(sql`d.last_note_at`, input, context.now),
        input.id && sql`d.id = ${input.id.trim()}`,
        participant && hasNote(sql`not n.system and n.author_id = ${participant}`),
        input.contains && hasNote(contains(sql`n.body`, input.contains)),
      ),
      keys: [
        [input.sort === "last_note" ? sql`d.last_note_at` : sql`d.first_note_at`, "timestamptz"],
        [sql`d.first_note_id`, "bigint"],
      ],
      direction: input.direction,
    });
    if (input.include_notes === 0) return found;
    return { ...found, data: await withNotes(context, found.data, input.include_notes) };
  },
});

export const notes = defineQuery({
  name: "notes",
  summary: "List comments, the newest first",
  route: "/notes",
  command: {
    name: "notes",
    argument: "ref",
    examples: ["labbook notes --author @me --since 7d", "labbook notes group/project#42 --include-system"],
  },
  input: z.object({
    ...common,
    id: z.int().optional().describe("The note with this id, even a system note"),
    discussion: z.string().optional().describe("In the discussion with this id"),
    author: z.string().optional().describe(`Written by ${USER_FORMS}`),
    type: z
      .enum(["DiffNote", "DiscussionNote", "Note"])
      .optional()
      .describe("On a diff, in a thread, or standing alone"),
    ...timeInputs("Written"),
    include_system: z.boolean().default(false).describe("Include the notes that GitLab writes itself"),
    ...pageInputs,
  }),
  output: z.array(noteRow),
  identifying: ["id", "discussion_id", "ref", "project_id", "noteable_type", "parent_iid"],
  minimal: ["author", "body", "created_at"],
  async run(input, context) {
    return page(context, input, {
      name: "notes",
      select: NOTE_FIELDS,
      from: FROM_NOTES,
      where: allOf(
        await placed(sql`n`, input, context),
        within(sql`n.created_at`, input, context.now),
        input.id === undefined ? !input.include_system && sql`not n.system` : sql`n.id = ${input.id}::bigint`,
        input.discussion &&
          sql`(n.item_type, n.item_id, n.discussion_id) in (
            select item_type, item_id, id from discussions where id = ${input.discussion.trim()})`,
        input.author && sql`n.author_id = ${await userIdOf(context, input.author)}::bigint`,
        input.type && sql`coalesce(n.type, 'Note') = ${input.type}`,
        input.contains && contains(sql`n.body`, input.contains),
      ),
      keys: [
        [sql`n.created_at`, "timestamptz"],
        [sql`n.id`, "bigint"],
      ],
      direction: input.direction,
    });
  },
});
