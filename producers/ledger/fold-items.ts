import { type ChildFact, type Fact, RESOURCE_EVENT_KINDS } from "../../gitlab/facts.ts";
import { isOpen } from "../../gitlab/item.ts";
import { peopleIn } from "../../gitlab/people.ts";
import type { Walk } from "../../log/events.ts";
import { activityDigest, itemDigest, partDigest } from "./digests.ts";
import { bitsOf, type ItemRecord, PARTS, type Part, slotOf } from "./item-record.ts";
import type { Difference, Ledger, ListRecord } from "./ledger.ts";

export type Report = (difference: Difference) => void;

const unread = () => PARTS.map(() => 0);

export function foldItem(
  list: ListRecord,
  { of, item }: Extract<Fact, { kind: "item" }>,
  report: Report,
): void {
  const previous = list.items.get(of.iid);
  if (previous && previous.id !== of.id && !previous.gone)
    list.displaced.push({ id: previous.id, iid: of.iid });
  const known = previous?.id === of.id ? previous : undefined;
  // An item that is back was hidden, not deleted, and so may others have been.
  if (known?.gone) list.stale = true;
  const digests = { digest: itemDigest(item), activityDigest: activityDigest(item) };
  const isNew = !known || known.gone;
  if (isNew || known.digest !== digests.digest) {
    report({ projectId: of.projectId, item: of, kind: "item", change: isNew ? "missing" : "changed" });
  }
  const record = known ?? {
    ...digests,
    id: of.id,
    iid: of.iid,
    updatedAt: 0,
    open: true,
    textDigest: 0,
    seenAt: 0,
    readAt: unread(),
    partDigests: unread(),
    replies: {},
  };
  if (record.gone || record.activityDigest !== digests.activityDigest) record.readAt = unread();
  Object.assign(record, digests, { updatedAt: Date.parse(item.updated_at), open: isOpen(item.state) });
  // Read models may have dropped its threads, so they must be stored again.
  if (record.gone) {
    record.replies = {};
    delete record.gone;
  }
  list.items.set(record);
}

/** The parts that a complete listing settles. */
function partsSettledBy(fact: ChildFact): Part[] {
  if (fact.kind !== "discussions") return [fact.kind];
  const lacksRanges = fact.via === "graphql" && fact.entries.some(({ notes }) => notes[0]?.position);
  return lacksRanges ? ["discussions"] : ["discussions", "line_ranges"];
}

/** A reply that was recorded before a part changed would now undo the change, so it must be stored again. */
function forgetReplies({ replies }: ItemRecord, part: Part): void {
  for (const [kind, [, parts]] of Object.entries(replies)) if (parts & bitsOf(part)) delete replies[kind];
}

/** Folds in all that one reply says about an item's parts. Returns those that it settled, a bit each. */
export function foldParts(item: ItemRecord, facts: ChildFact[], report: Report): number {
  let settled = 0;
  for (const fact of facts) {
    const slot = slotOf(fact.kind);
    if (!fact.complete) {
      item.readAt[slot] = 0;
      forgetReplies(item, fact.kind);
      continue;
    }
    settled |= bitsOf(...partsSettledBy(fact));
    const [before, after] = [item.partDigests[slot], partDigest(fact)];
    if (before === after) continue;
    item.partDigests[slot] = after;
    forgetReplies(item, fact.kind);
    report({
      projectId: fact.of.projectId,
      item: fact.of,
      kind: fact.kind,
      change: before ? "changed" : "missing",
    });
  }
  return settled;
}

/** More than one, because the item may be deleted. */
const WITNESSES_PER_USER = 2;

/**
 * Resource events never change, so they are not swept. But a user may appear nowhere else, and then
 * only they would show a rename. The first few listings that name each user are swept for that.
 */
export function chooseWitnesses({ witnesses }: Ledger, item: ItemRecord, facts: ChildFact[]): void {
  for (const fact of facts.filter(({ kind }) => RESOURCE_EVENT_KINDS.some((each) => each === kind))) {
    const ids = new Set(peopleIn(fact).map(({ id }) => id));
    const isWitness = ((item.witnesses ?? 0) & bitsOf(fact.kind)) !== 0;
    for (const id of ids) {
      // A listing that is read again has been counted for those whom it named before.
      if ((witnesses[id] ?? 0) >= (isWitness ? 1 : WITNESSES_PER_USER)) continue;
      witnesses[id] = (witnesses[id] ?? 0) + 1;
      item.witnesses = (item.witnesses ?? 0) | bitsOf(fact.kind);
    }
  }
}

export function markRead(item: ItemRecord, parts: number, at: number): void {
  for (let slot = 0; slot < PARTS.length; slot++) if (parts & (1 << slot)) item.readAt[slot] = at;
  if (parts && item.failed) delete item.failed;
}

/** Notes a page of a pass. At the pass's end, each item that it should have met and did not is `missing`. */
export function foldWalk(list: ListRecord, walk: Walk, position: number): void {
  const { scope } = walk;
  const open = list.walks[scope];
  const isSamePass = open?.walk.started_at === walk.started_at;
  const firstPosition = open && isSamePass ? open.firstPosition : position;
  const isFull = scope !== "open" && walk.since === null;
  if (isFull && !isSamePass) delete list.stale;
  list.walks[scope] = { walk, firstPosition };
  if (!walk.done) return;
  delete list.walks[scope];

  const since = walk.since === null ? Number.NEGATIVE_INFINITY : Date.parse(walk.since);
  for (const item of list.items.live(({ newest }) => newest >= since)) {
    if (item.seenAt < firstPosition && item.updatedAt >= since && (scope !== "open" || item.open))
      item.missing = true;
  }
  for (const covered of isFull ? (["changed", "open", "all"] as const) : [scope]) {
    list.listedAt[covered] = Math.max(list.listedAt[covered] ?? 0, Date.parse(walk.started_at));
  }
  const earned = walk.cursor === null ? null : Date.parse(walk.cursor);
  if (walk.held && scope !== "changed") {
    list.cursor = earned === null || list.cursor === null ? null : Math.min(earned, list.cursor);
  } else if (walk.held) list.cursor = earned;
  else if (scope !== "open" && earned !== null) list.cursor = Math.max(earned, list.cursor ?? earned);
}
