/** What a sync would do, as far as the log tells. It sends nothing, writes nothing and takes no lock. */
import type { Settings } from "../base/settings.ts";
import { sigilOf } from "../gitlab/fields.ts";
import type { EventLog } from "../log/event-log.ts";
import { dueItems, historyParts, overdueItems, passDue } from "./due.ts";
import { PAGE_SIZE } from "./fetch/request.ts";
import { listingSince } from "./fetch/walk.ts";
import { type Ledger, mirroredProjects, type ProjectRecord } from "./ledger/ledger.ts";
import { loadLedger } from "./ledger/load.ts";
import { type Plan, readRequest, type SyncRequest } from "./plan.ts";
import { collectionsOf } from "./stages/lists.ts";
import { mirroredAs } from "./stages/scope.ts";

interface ProjectPlan {
  path: string;
  /** False for a project that is not mirrored yet, whose size only GitLab knows. */
  known: boolean;
  /** Items updated since this are listed. Null lists all, or with `items` just those. */
  since: string | null;
  /** The items that were named, as `#1` and `!1`. */
  items: string[];
  /** Items that are known to need each. What has changed on GitLab since the last sync comes on top. */
  threads_due: number;
  history_due: number;
  sweep_due: number;
  estimated_requests: number | null;
}

export interface SyncPlan {
  gitlab_url: string;
  /** These are listed, and their new projects join those below. */
  groups: string[];
  projects: ProjectPlan[];
  /** If nothing has changed on GitLab, and not counting new projects. */
  estimated_requests: number;
}

interface Outlook {
  settings: Settings;
  now: number;
  full: boolean;
}

/** Typical figures: the items in one bulk query, and the history requests that bulk queries leave. */
const BULK_SIZE = 50;
const HISTORY_LEFT_BY_BULK = { issue: 1.5, merge_request: 4.2 };

const sum = (numbers: number[]) => numbers.reduce((total, each) => total + each, 0);
const pages = (items: number) => Math.max(1, Math.ceil(items / PAGE_SIZE));
const threadRequests = (items: number, { graphql }: Settings) => Math.ceil(items / (graphql ? BULK_SIZE : 1));

function historyRequests(type: keyof typeof HISTORY_LEFT_BY_BULK, items: number, settings: Settings): number {
  const overRest = historyParts(type, settings).filter((part) => part !== "line_ranges").length;
  return Math.ceil(items * (settings.graphql ? Math.min(HISTORY_LEFT_BY_BULK[type], overRest) : overRest));
}

function planProject(project: ProjectRecord, { settings, now, full }: Outlook): ProjectPlan {
  const enabled = collectionsOf(project).filter(({ type }) => !project.disabled.includes(type));
  const lists = enabled.map(({ type, list }) => {
    const items = list.items.live();
    const since = full ? null : listingSince(list);
    const parts = historyParts(type, settings);
    const threads = (full ? items : dueItems(list, ["discussions"], now)).length;
    const history = (full && parts.length > 0 ? items : dueItems(list, parts, now)).length;
    const swept = full ? 0 : overdueItems(list, type, settings, now).length;
    const pass = since === null ? undefined : passDue(list, settings, now);
    const relisted = pass ? pages(items.filter((item) => pass === "all" || item.open).length) : 0;
    const listed = pages(items.filter((item) => item.updatedAt >= (since ?? 0)).length);
    const requests = listed + threadRequests(threads, settings) + historyRequests(type, history, settings);
    const sweeping = relisted + threadRequests(swept, settings);
    // A list with no items has no cursor, and says nothing about where the other begins.
    return { since: items.length > 0 ? since : undefined, threads, history, swept, requests, sweeping };
  });
  const total = (key: "threads" | "history" | "swept" | "requests" | "sweeping") =>
    sum(lists.map((each) => each[key]));
  const since = Math.min(
    ...lists.flatMap((each) => (each.since === undefined ? [] : (each.since ?? Number.NaN))),
  );
  return {
    path: project.path,
    known: true,
    since: Number.isFinite(since) ? new Date(since).toISOString() : null,
    items: [],
    threads_due: total("threads"),
    history_due: total("history"),
    sweep_due: total("swept"),
    estimated_requests: 1 + total("requests") + Math.min(total("sweeping"), settings.sweepBudget),
  };
}

const planNew = (path: string): ProjectPlan => ({
  ...{ path, known: false, since: null, items: [] },
  ...{ threads_due: 0, history_due: 0, sweep_due: 0, estimated_requests: null },
});

function planChosen(ledger: Ledger, { chosen }: Plan, settings: Settings): ProjectPlan[] {
  return [...new Set(chosen.map(({ project }) => project))].map((name) => {
    const own = chosen.filter(({ project }) => project === name);
    const project = mirroredAs({ ledger }, name);
    const requests = [...new Set(own.map(({ type }) => type))].map((type) => {
      const count = own.filter((each) => each.type === type).length;
      return 1 + threadRequests(count, settings) + historyRequests(type, count, settings);
    });
    return {
      ...planNew(project?.path ?? name),
      known: project !== undefined,
      items: own.map(({ type, iid }) => sigilOf(type) + iid),
      threads_due: own.length,
      history_due: own.length,
      estimated_requests: 1 + sum(requests),
    };
  });
}

function planScope(ledger: Ledger, { scope }: Plan, isAll: boolean, outlook: Outlook): ProjectPlan[] {
  const isInGroup = ({ path }: ProjectRecord) =>
    scope.groups.some((group) => path.toLowerCase().startsWith(`${group.toLowerCase()}/`));
  const names = isAll ? ledger.wanted : scope.projects;
  const named = names.map((name) => mirroredAs({ ledger }, name));
  const known = mirroredProjects(ledger).filter((each) => isAll || named.includes(each) || isInGroup(each));
  const fresh = new Set(names.filter((_, at) => !named[at]));
  return [...known.map((project) => planProject(project, outlook)), ...[...fresh].map(planNew)];
}

/** With no reply to read the time from, what is due is judged by our own clock. */
export async function planSync(
  request: SyncRequest,
  { log, settings, now = () => new Date() }: { log: EventLog; settings: Settings; now?: () => Date },
): Promise<SyncPlan> {
  const ledger = await loadLedger(log, settings.home.cache);
  const plan = readRequest(request, settings, ledger);
  const isAll = plan.targets.length === 0;
  const outlook = { settings, now: now().getTime(), full: Boolean(request.full || request.verify) };
  const hasChosen = plan.chosen.length > 0;
  const projects = hasChosen ? planChosen(ledger, plan, settings) : planScope(ledger, plan, isAll, outlook);
  const groups = isAll ? ledger.groups : plan.scope.groups;
  const forAccount = hasChosen || settings.skip.includes("todos") ? 1 : 2;
  return {
    gitlab_url: plan.gitlabUrl,
    groups,
    projects,
    estimated_requests:
      forAccount + groups.length + sum(projects.map((each) => each.estimated_requests ?? 0)),
  };
}
