/** What happened to items, each thing told once whichever signs it left. */
import { MINUTE, SECOND } from "../../base/duration.ts";
import type { Context } from "../definition.ts";
import { type ItemId, isAmong } from "../parts/edges.ts";
import { FROM_ITEMS, ITEM_REF } from "../parts/items.ts";
import { usernameOf } from "../parts/user.ts";
import { sql } from "../sql.ts";
import { type EventRow, inTimeOrder } from "./event-row.ts";
import { resourceEventSigns, type Sign, systemNoteSigns } from "./signs.ts";

interface Life {
  ref: string;
  web_url: string | null;
  state: string;
  author: string | null;
  created_at: string;
  ended_at: string | null;
  ended_by: string | null;
}

const gap = (a: Sign, b: Sign) => Math.abs(Date.parse(a.created_at) - Date.parse(b.created_at));

const isSame = (a: Sign, b: Sign) =>
  a.type === b.type &&
  !a.isRemoval === !b.isRemoval &&
  (a.type !== "labels" || a.name === b.name) &&
  gap(a, b) <= MINUTE;

/** The item's own fields tell of its end where no sign does, as when state events are not synced. */
function signsOf(life: Life, events: Sign[], notes: Sign[]): Sign[] {
  const { ref, state, ended_at } = life;
  const unmatched = new Set(events);
  const onlyNoted = notes.filter((note) => {
    const twin = events.find((event) => unmatched.has(event) && isSame(event, note));
    if (twin) Object.assign(twin, { closer: twin.closer ?? note.closer, actor: twin.actor ?? note.actor });
    return !(twin && unmatched.delete(twin));
  });
  const signs = [...events, ...onlyNoted].sort((a, b) => Date.parse(a.created_at) - Date.parse(b.created_at));
  const merge = signs.find(({ type }) => type === "merged");
  const last = signs.findLast(({ type }) => type === "closed" || type === "reopened");
  const isUntold = state === "merged" ? !merge : last?.type !== "closed";
  if ((state === "merged" || state === "closed") && isUntold && ended_at) {
    signs.push({ ref, type: state, created_at: ended_at, actor: life.ended_by });
  }
  return [
    { ref, type: "created", created_at: life.created_at, actor: life.author },
    ...signs.filter((sign) => sign.type !== "merged" || !merge || sign === merge),
  ];
}

const LISTS: Partial<Record<Sign["type"], { add: string; remove: string; sigil: string; lost: string }>> = {
  labels: { add: "added", remove: "removed", sigil: "~", lost: "deleted label" },
  assignees: { add: "assigned", remove: "unassigned", sigil: "@", lost: "user" },
  reviewers: { add: "requested a review from", remove: "withdrew the request for", sigil: "@", lost: "user" },
};

/** One edit of several labels leaves a sign for each. */
function inEdits(signs: Sign[]): [Sign, ...Sign[]][] {
  const edits: [Sign, ...Sign[]][] = [];
  const open = new Map<string, [Sign, ...Sign[]]>();
  for (const sign of signs) {
    const key = `${sign.type} ${sign.actor}`;
    const edit = open.get(key);
    if (edit && LISTS[sign.type] && gap(edit[0], sign) <= SECOND) {
      edit.push(sign);
    } else {
      const next: [Sign] = [sign];
      edits.push(next);
      open.set(key, next);
    }
  }
  return edits;
}

function describeEdit(edit: [Sign, ...Sign[]]): Pick<EventRow, "summary" | "added" | "removed" | "other"> {
  const [{ type, closer, commit, name, isRemoval }] = edit;
  const added = edit.filter((sign) => !sign.isRemoval).map((sign) => sign.name ?? null);
  const removed = edit.filter((sign) => sign.isRemoval).map((sign) => sign.name ?? null);
  if (type === "milestone") {
    const summary = isRemoval
      ? `removed the milestone ${name ?? ""}`
      : `set the milestone to ${name ?? "a deleted one"}`;
    return { summary: summary.trim(), added, removed };
  }
  const list = LISTS[type];
  if (!list) {
    if (closer) return { summary: `${type} via ${closer}`, other: closer };
    return {
      summary: type === "created" ? "opened" : commit ? `${type} via commit ${commit.slice(0, 8)}` : type,
    };
  }
  const side = (verb: string, names: (string | null)[]) => {
    const shown = names.flatMap((each) =>
      each === null ? [] : list.sigil + (each.includes(" ") ? `"${each}"` : each),
    );
    const lost = names.length - shown.length;
    if (lost > 0) shown.push(lost === 1 ? `a ${list.lost}` : `${lost} ${list.lost}s`);
    return shown.length > 0 ? [`${verb} ${shown.join(", ")}`] : [];
  };
  return { summary: [...side(list.add, added), ...side(list.remove, removed)].join(" and "), added, removed };
}

/** Everything but comments and references, oldest first. */
export async function itemEvents(context: Context, items: ItemId[]): Promise<EventRow[]> {
  if (items.length === 0) return [];
  const lives = await context.lookUp<Life>(sql`
    select ${ITEM_REF} as ref, i.web_url, i.state, ${usernameOf(sql`i.author_id`)} as author, i.created_at,
      coalesce(i.merged_at, i.closed_at) as ended_at,
      ${usernameOf(sql`case i.state when 'merged' then i.merged_by_id else i.closed_by_id end`)} as ended_by
    from ${FROM_ITEMS} where ${isAmong(items)}`);
  const events = await resourceEventSigns(context, items);
  const notes = await systemNoteSigns(context, items);
  return lives
    .flatMap((life) => {
      const isOwn = ({ ref }: Sign) => ref === life.ref;
      return inEdits(signsOf(life, events.filter(isOwn), notes.filter(isOwn))).map((edit): EventRow => {
        const [{ created_at, type, ref, actor }] = edit;
        return { created_at, type, ref, actor, ...describeEdit(edit), web_url: life.web_url };
      });
    })
    .sort(inTimeOrder);
}
