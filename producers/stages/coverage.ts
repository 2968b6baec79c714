/** Says, for each project and kind, how fresh the log is, what is still to fetch, and what blocks it. */
import { collectionOf } from "../../gitlab/fields.ts";
import type { KindCoverage, ProjectCoverage } from "../../log/events.ts";
import { HISTORY_PARTS, overdueItems, type RestPart } from "../due.ts";
import { slotOf } from "../ledger/item-record.ts";
import type { ProjectRecord } from "../ledger/ledger.ts";
import { combine, NEVER } from "../ledger/summary.ts";
import type { Run } from "../run.ts";
import { CATALOG_KINDS } from "./catalogs.ts";
import { collectionsOf } from "./lists.ts";

const PART_KINDS = new Set<RestPart>(["discussions", ...HISTORY_PARTS.issue, ...HISTORY_PARTS.merge_request]);

const timeOrNull = (ms: number | undefined) => (ms && ms < NEVER ? new Date(ms).toISOString() : null);

/** `isFinal` says that the run has tried everything, so an obstacle that it did not meet is over. */
function coverageOf(run: Run, project: ProjectRecord, isFinal: boolean): ProjectCoverage {
  const before = project.coverage?.kinds ?? {};
  const kinds: Record<string, KindCoverage> = {};
  function put(kind: string, freshAt: number | undefined, pending: number): void {
    const cause = run.obstacles.causeOf(project.id, "project") ?? run.obstacles.causeOf(project.id, kind);
    const blocked = cause ?? (isFinal ? undefined : before[kind]?.blocked);
    const isVouchedFor = pending === 0 && cause === undefined;
    const fresh_as_of = isVouchedFor ? timeOrNull(freshAt) : (before[kind]?.fresh_as_of ?? null);
    kinds[kind] = { fresh_as_of, pending, ...(blocked && { blocked }) };
  }

  const all = collectionsOf(project).map((each) => ({ ...each, summary: each.list.items.summary() }));
  for (const { type, list } of all) put(collectionOf(type), list.listedAt.changed, 0);
  // A list that GitLab withholds must not make the other list's threads look stale.
  const listed = all.filter(({ type, summary }) => summary.count > 0 || !kinds[collectionOf(type)]?.blocked);
  const listedAt = (some: typeof all, scope: "changed" | "open" | "all") =>
    Math.min(...some.map(({ list }) => list.listedAt[scope] ?? 0));

  for (const part of PART_KINDS) {
    const having = listed.filter(
      ({ type }) => part === "discussions" || HISTORY_PARTS[type].some((each) => each === part),
    );
    const pending = having.reduce((sum, { summary }) => sum + (summary.unread[slotOf(part)] ?? 0), 0);
    if (run.settings.skip.some((each) => each === part))
      kinds[part] = { fresh_as_of: null, pending: 0, off: true };
    else put(part, listedAt(having.length > 0 ? having : listed, "changed"), pending);
  }
  for (const kind of CATALOG_KINDS) put(kind, project[kind]?.readAt, 0);

  const { unread, oldestRead, oldestOpenRead } = combine(listed.map(({ summary }) => summary));
  const threads = slotOf("discussions");
  // A changed item's threads keep the time that was reported for them, until they have been read.
  const sweptAt = (scope: "open" | "all", read: number | undefined, reported: string | null = null) =>
    unread[threads] ? reported : timeOrNull(Math.min(listedAt(listed, scope), read ?? 0));
  const overdue = listed.flatMap(({ list, type }) => overdueItems(list, type, run.settings, run.now()));
  return {
    project_id: project.id,
    kinds,
    open_swept_at: sweptAt("open", oldestOpenRead, project.coverage?.open_swept_at),
    all_swept_at: sweptAt("all", oldestRead[threads], project.coverage?.all_swept_at),
    sweep_pending: overdue.length,
  };
}

function todosCoverage({ settings, ledger, obstacles }: Run): KindCoverage {
  if (settings.skip.includes("todos")) return { fresh_as_of: null, pending: 0, off: true };
  const blocked = obstacles.causeOf(undefined, "todos");
  return { fresh_as_of: timeOrNull(ledger.todos?.readAt), pending: 0, ...(blocked && { blocked }) };
}

export async function reportCoverage(run: Run, projects: ProjectRecord[], isFinal: boolean): Promise<void> {
  if (projects.length === 0) return;
  await run.recorder.event("coverage", {
    projects: projects.map((project) => coverageOf(run, project, isFinal)),
    ...(isFinal && { todos: todosCoverage(run) }),
  });
}
