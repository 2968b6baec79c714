/**
 * One pass over a project's issues or merge requests, newest first.
 *
 * 1. Each request asks for page 1 again, below the oldest time seen so far. An edit or a deletion
 *    shifts offsets, but cannot move an unread item above that bound without moving its `updated_at`
 *    past the cursor, where the next pass finds it.
 * 2. Offsets are used only inside a run of equal times, which is read until it has held still.
 * 3. Each page's event says how far the pass has come, so a later run goes on from there.
 * 4. The cursor stays `OVERLAP` behind the pass's start, and never passes an entry that was unreadable.
 */
import { MINUTE } from "../../base/duration.ts";
import { collectionOf } from "../../gitlab/fields.ts";
import { readReply } from "../../gitlab/read-reply.ts";
import type { Walk } from "../../log/events.ts";
import type { Attempt, Failure } from "../http/client.ts";
import type { ListRecord } from "../ledger/ledger.ts";
import type { Collection, Run } from "../run.ts";
import { requestItems, walkedIn } from "./items.ts";
import { entriesOf, failure, hasNextPage, idsIn, isEndless, MAX_PASSES, PAGE_SIZE } from "./request.ts";

/** Covers the 60 s touch throttle, and rows that commit or replicate late. */
const OVERLAP = 2 * MINUTE;

const iso = (ms: number) => new Date(ms).toISOString();
const timeOf = (entry: unknown) => Date.parse(String((entry as { updated_at?: unknown } | null)?.updated_at));

/** Where a `changed` pass begins. It always reaches the newest known item, so that an empty list means something. */
export function listingSince(list: ListRecord): number | null {
  if (list.cursor === null) return null;
  const newest = list.items.summary().newest || list.cursor;
  return Math.min(list.cursor, newest) - OVERLAP;
}

function newPass(run: Run, { list }: Collection, scope: Walk["scope"]): Walk {
  const unfinished = Date.parse(list.walks[scope]?.walk.started_at ?? "") || 0;
  const started_at = iso(Math.max(run.now(), unfinished + 1));
  const since = scope === "changed" ? listingSince(list) : null;
  return {
    scope,
    started_at,
    since: since === null ? null : iso(since),
    before: null,
    cursor: null,
    done: false,
  };
}

/** The cursor that the pass has earned with this page. */
function earn(run: Run, collection: Collection, pass: Walk, page: Attempt): Pick<Walk, "cursor" | "held"> {
  const { project, type, list } = collection;
  const entries = entriesOf(page);
  const newest = Math.max(...entries.map(timeOf).filter(Number.isFinite));
  const limit = Date.parse(pass.started_at) - OVERLAP;
  const cursor = pass.cursor ?? (!pass.held && newest > 0 ? iso(Math.min(newest + 1, limit)) : null);
  const faultsIn = (some: unknown[]) =>
    readReply(page.data.subject, [some], true).filter((fact) => fact.kind === "unreadable");
  const [fault] = faultsIn(entries);
  if (!fault) return { cursor };
  const cause = `an entry cannot be read (${fault.reason}); see labbook dead-letters`;
  run.obstacles.add({ project, kind: collectionOf(type), code: "UNREADABLE", cause });
  const times = entries.filter((entry) => faultsIn([entry]).length > 0).map(timeOf);
  const held = Math.min(
    Date.parse(cursor ?? ""),
    ...times.map((time) => time || (list.cursor ?? Number.NaN)),
  );
  return { held: true, cursor: Number.isNaN(held) ? null : iso(held) };
}

/** Under one upper bound rows can only leave, so an unchanged total shows that no offset has shifted. */
const hasOneTotal = (pages: Attempt[]) =>
  pages.every(
    ({ data }) => data.headers["x-total"] && data.headers["x-total"] === pages[0]?.data.headers["x-total"],
  );

/** The pages that were read under one upper bound, and the ids that the read before them gave. */
interface Tie {
  pages: Attempt[];
  passes: number;
  previous: string;
}

const noTie = (): Tie => ({ pages: [], passes: 1, previous: "" });

/** Just above a page's oldest entry, since GitLab keeps microseconds and shows milliseconds. NaN if there is none. */
function boundAfter(page: Attempt): number {
  const times = entriesOf(page).map(timeOf).filter(Number.isFinite);
  const isSorted = times.every((time, at) => time <= (times[at - 1] ?? time));
  return isSorted ? (times.at(-1) ?? Number.NaN) + 1 : Number.NaN;
}

/** Where the pass goes after the last of the tie's pages: to the next offset, over them again, or on. */
function stepAfter(pass: Walk, tie: Tie, page: Attempt, cursor: number | null): [Walk, Tie] {
  const bound = boundAfter(page);
  const isBelowBound = pass.before === null ? !Number.isNaN(bound) : bound < Date.parse(pass.before);
  if (hasNextPage(page) && !isBelowBound) return [pass, tie];
  const ids = idsIn(tie.pages);
  const heldStill = tie.pages.length === 1 || hasOneTotal(tie.pages) || ids === tie.previous;
  if (!heldStill) return [pass, { pages: [], passes: tie.passes + 1, previous: ids }];
  if (!hasNextPage(page)) return [{ ...pass, done: true }, noTie()];
  const hasMetCursor = pass.scope === "changed" && cursor !== null && bound <= cursor;
  return [
    hasMetCursor ? { ...pass, since: iso(bound), done: true } : { ...pass, before: iso(bound) },
    noTie(),
  ];
}

export interface WalkOptions {
  /** Begins anew even where a pass is unfinished. */
  restart?: boolean;
  mayGoOn?: () => boolean;
}

/** Makes or finishes a pass. Returns the failure that stopped it, if one did. */
export async function walk(
  run: Run,
  collection: Collection,
  scope: Walk["scope"],
  { restart = false, mayGoOn = () => true }: WalkOptions = {},
): Promise<Failure | undefined> {
  const { list } = collection;
  const resumed = restart ? undefined : list.walks[scope]?.walk;
  let pass = resumed ?? newPass(run, collection, scope);
  let tie = noTie();

  // A later run could not go on from inside a tie, so even a spent budget lets that be finished.
  for (
    let isFirst = true;
    !pass.done && (tie.pages.length > 0 || tie.passes > 1 || mayGoOn());
    isFirst = false
  ) {
    const page = await requestItems(run, collection, {
      order_by: "updated_at",
      sort: "desc",
      state: scope === "open" ? "opened" : undefined,
      updated_after: pass.since ?? undefined,
      updated_before: pass.before ?? undefined,
      per_page: PAGE_SIZE,
      page: tie.pages.length > 0 ? tie.pages.length + 1 : undefined,
    });
    if (!page.ok) return page;
    tie.pages.push(page);
    const isStuck = isEndless(tie.pages);
    pass = { ...pass, ...earn(run, collection, pass, page) };
    if (!isStuck) [pass, tie] = stepAfter(pass, tie, page, list.cursor);
    await run.recorder.reply([{ ...page, data: { ...page.data, walk: pass } }]);
    const total = Number(page.data.headers["x-total"] || (hasNextPage(page) ? Number.NaN : 0));
    run.advance(entriesOf(page).length, isFirst ? total : 0);
    if (isStuck) return failure("its pages never end");
    if (tie.passes > MAX_PASSES) return failure("it kept changing while its pages were read");
  }
  walkedIn(run, collection).isFull ||= pass.done && !resumed && scope !== "open" && pass.since === null;
  return undefined;
}
