import { z } from "zod";
import { refused } from "../../base/errors.ts";
import { type Context, defineQuery } from "../definition.ts";
import { warnOfCoverage } from "../parts/coverage.ts";
import { cut } from "../parts/cut.ts";
import { excerptOf, LONGEST_EXCERPT } from "../parts/excerpt.ts";
import { FROM_ITEMS, ITEM_FIELDS, includeGoneInput, instant, itemRow, KIND_OF } from "../parts/items.ts";
import { linkedItem, linkFrom, strongestFirst } from "../parts/links.ts";
import { openThread, openThreads } from "../parts/open-threads.ts";
import { limitInput } from "../parts/paging.ts";
import { projectInput } from "../parts/project.ts";
import { type FoundItem, refInput, resolveItem } from "../parts/ref.ts";
import { createdWithin, type TimeInput, timeInputs, within } from "../parts/time.ts";
import { usernamesOf } from "../parts/user.ts";
import { sql } from "../sql.ts";
import { decisionRow, keyDecisions } from "./decisions.ts";
import { type EventRow, eventRow } from "./event-row.ts";
import { STORY_KINDS, storyEvents } from "./story-events.ts";

const SECTIONS = ["description", "key_decisions", "activity", "open_threads", "related", "events"] as const;

const activity = z.object({
  comments: z.int(),
  participants: z.array(z.string()).describe("Who commented"),
  state_changes: z.int(),
  label_changes: z.int().describe("Each label that was added or removed"),
  milestone_changes: z.int(),
  first_at: instant.nullable(),
  last_at: instant.nullable(),
});

const header = itemRow.extend({ draft: z.boolean() });

const output = header.extend({
  description: z.string().nullable().optional().describe("Its start"),
  key_decisions: z.array(decisionRow).optional(),
  activity: activity.optional(),
  open_threads: z.array(openThread).optional(),
  related: z.array(linkedItem).optional(),
  events: z.array(eventRow).optional().describe("The last ones, oldest first"),
});

export type Explanation = z.infer<typeof output>;

function sectionsIn(typed: string[] | undefined): (typeof SECTIONS)[number][] {
  const names = typed
    ?.flatMap((each) =>
      each
        .toLowerCase()
        .replaceAll("-", "_")
        .split(/[\s,]+/),
    )
    .filter(Boolean);
  const unknown = names?.find((name) => name !== "header" && !SECTIONS.some((section) => section === name));
  if (unknown === undefined) return SECTIONS.filter((section) => !names?.length || names.includes(section));
  const candidates = ["header", ...SECTIONS];
  throw refused("sections", unknown, candidates.join(", "), { candidates });
}

async function countActivity(context: Context, item: FoundItem, events: EventRow[], span: TimeInput) {
  const [written] = await context.rows<
    Pick<z.infer<typeof activity>, "comments" | "participants" | "first_at" | "last_at">
  >(sql`
    select comments, ${usernamesOf(sql`authors`)} as participants, first_at, last_at
    from (
      select count(*) as comments, array_agg(distinct n.author_id) as authors,
        min(n.created_at) as first_at, max(n.created_at) as last_at
      from notes n
      where n.item_type = ${item.type} and n.item_id = ${item.id} and not n.system
        and ${within(sql`n.created_at`, span, context.now)}
    ) counted`);
  const of = (...types: EventRow["type"][]) => events.filter(({ type }) => types.includes(type));
  const times = [written?.first_at, written?.last_at, ...events.map(({ created_at }) => created_at)]
    .filter((time) => typeof time === "string")
    .sort();
  return {
    comments: written?.comments ?? 0,
    participants: written?.participants ?? [],
    state_changes: of("closed", "reopened", "merged").length,
    label_changes: of("labels").flatMap(({ added = [], removed = [] }) => [...added, ...removed]).length,
    milestone_changes: of("milestone").length,
    first_at: times[0] ?? null,
    last_at: times.at(-1) ?? null,
  };
}

export const explain = defineQuery({
  name: "explain",
  summary: "Sum up an issue or merge request: what was decided, what is open, what happened last",
  route: "/explain",
  command: {
    name: "explain",
    argument: "ref",
    examples: [
      "labbook explain group/project#42",
      "labbook explain mr 7 --sections key_decisions,open_threads",
    ],
  },
  input: z.object({
    ref: refInput,
    project: projectInput,
    sections: z
      .array(z.string())
      .optional()
      .describe(`Besides the header, only these, with commas between: ${SECTIONS.join(", ")}`),
    ...timeInputs("Only decisions, activity and events"),
    include_gone: includeGoneInput,
    limit: limitInput().describe("How many events, open threads and related items, at most 1000"),
  }),
  output,
  identifying: ["ref"],
  minimal: ["title", "state", "key_decisions", "open_threads"],
  async run(input, context) {
    const { limit } = input;
    const sections = sectionsIn(input.sections);
    const isInSpan = createdWithin(input, context.now);
    const item = await resolveItem(context, input);
    await warnOfCoverage(context, [KIND_OF[item.type], ...STORY_KINDS], item.project_id);
    if (item.gone_at) context.warn(`${item.ref} is no longer on GitLab. This is its last known state.`);
    const isIt = sql`i.type = ${item.type} and i.id = ${item.id}`;
    const [row] = await context.rows<z.infer<typeof header> & { description: string | null }>(sql`
      select ${ITEM_FIELDS}, i.draft, left(i.description, ${LONGEST_EXCERPT + 1}) as description
      from ${FROM_ITEMS} where ${isIt}`);
    const story = await storyEvents(context, [item]);
    const events = story.events.filter(isInSpan);
    const links = story.edges.sort(strongestFirst).map((edge) => linkFrom(item, edge));

    const read = {
      description: () => (row?.description ? excerptOf(row.description) : null),
      key_decisions: () => keyDecisions(context, item, events),
      activity: () => countActivity(context, item, events, input),
      open_threads: async () => cut(context, await openThreads(context, isIt, limit), limit, "open threads"),
      related: () => cut(context, links, limit, "related items"),
      events: () => cut(context, events.toReversed(), limit, "events").reverse(),
    };
    const data: Explanation = header.parse(row);
    for (const name of sections) Object.assign(data, { [name]: await read[name]() });
    return { data };
  },
});
