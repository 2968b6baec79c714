/** The events of which a story is made: an item's own, and its references. */
import type { Context } from "../definition.ts";
import { type Edge, edgesOf, evidenceAbout, type ItemId, OTHER_REF, withEnds } from "../parts/edges.ts";
import { ITEM_REF } from "../parts/items.ts";
import { usernameOf } from "../parts/user.ts";
import { sql } from "../sql.ts";
import { type EventRow, inTimeOrder } from "./event-row.ts";
import { itemEvents } from "./item-events.ts";

/** What someone did, told of the source and told of the target. `*` is the other end. */
const WORDS: Record<Edge["type"], [string, string]> = {
  mentioned: ["mentioned *", "mentioned it in *"],
  closes: ["set it to close *", "set * to close it"],
  related: ["related it to *", "related it to *"],
  blocks: ["marked it as blocking *", "marked it as blocked by *"],
  duplicate: ["marked it as a duplicate of *", "marked * as a duplicate of it"],
  moved: ["moved it to *", "moved it here from *"],
};

interface Sighting extends Pick<EventRow, "created_at" | "actor" | "web_url"> {
  type: Edge["type"];
  source: string;
  target: string;
}

const keyOf = (type: Edge["type"], source: string, target: string) =>
  [type, ...(type === "related" ? [source, target].sort() : [source, target])].join(" ").toLowerCase();

/**
 * A reference is dated by its first note, or else by the description that holds it. One that only
 * the API reports has no date and gives no event.
 */
async function referenceEvents(context: Context, items: (ItemId & { ref: string })[], edges: Edge[]) {
  const sightings = await context.rows<Sighting>(sql`
    select e.type, coalesce(n.created_at, i.created_at) as created_at,
      case e.role when 'source' then ${ITEM_REF} else ${OTHER_REF} end as source,
      case e.role when 'source' then ${OTHER_REF} else ${ITEM_REF} end as target,
      ${usernameOf(sql`case when n.id is null then i.author_id else n.author_id end`)} as actor,
      i.web_url || coalesce('#note_' || n.id, '') as web_url
    from ${withEnds(evidenceAbout(items))}
    left join notes n on n.item_type = e.item_type and n.item_id = e.item_id and n.id = e.note_id
    where e.method = 'description_parse' or (n.id is not null and e.type <> 'closes')
    order by n.id is null desc, 2 desc, n.id desc, i.id desc`);
  const first = new Map(sightings.map((each) => [keyOf(each.type, each.source, each.target), each]));
  const refs = new Set(items.map(({ ref }) => ref));
  return edges.flatMap(({ type, source, target }): EventRow[] => {
    const seen =
      first.get(keyOf(type === "closes" ? "mentioned" : type, source, target)) ??
      first.get(keyOf(type, source, target));
    if (!seen) return [];
    const [ref, other, words] = refs.has(source)
      ? [source, target, WORDS[type][0]]
      : [target, source, WORDS[type][1]];
    const { created_at, actor, web_url } = seen;
    return [
      { created_at, type: "reference", ref, actor, summary: words.split("*").join(other), other, web_url },
    ];
  });
}

const ABOUT_PEOPLE: EventRow["type"][] = ["assignees", "reviewers", "approved"];

/** Oldest first. The items' references come along, since they had to be read. */
export async function storyEvents(
  context: Context,
  items: (ItemId & { ref: string })[],
): Promise<{ events: EventRow[]; edges: Edge[] }> {
  const edges = await edgesOf(context, items);
  const own = (await itemEvents(context, items)).filter(({ type }) => !ABOUT_PEOPLE.includes(type));
  return { events: [...own, ...(await referenceEvents(context, items, edges))].sort(inTimeOrder), edges };
}

/** The kinds whose gaps would leave events out. */
export const STORY_KINDS = [
  "discussions",
  "state_events",
  "label_events",
  "milestone_events",
  "labels",
  "links",
  "closes",
];
