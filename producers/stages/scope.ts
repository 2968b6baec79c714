/** Finds the projects that a run is about, and remembers them. */
import { LabbookError } from "../../base/errors.ts";
import { entriesOf, failure, fetchListing, get } from "../fetch/request.ts";
import type { Failure } from "../http/client.ts";
import { tokenRefused, unreachable } from "../http/verdict.ts";
import { mirroredProjects, type ProjectRecord } from "../ledger/ledger.ts";
import type { Run } from "../run.ts";

/** Paths or ids. With neither, a run is about all that the log knows. */
export interface Scope {
  projects: string[];
  groups: string[];
}

interface Miss extends Failure {
  kind: "project" | "group";
  name: string;
}

const idOf = (entry: unknown) => Number((entry as { id?: unknown } | null)?.id);
const isSame = (a: string, b: string) => a.toLowerCase() === b.toLowerCase();
const merged = (names: string[], more: string[]) =>
  [...names, ...more].filter((name, at, all) => all.findIndex((each) => isSame(each, name)) === at);

export const mirroredAs = (run: Pick<Run, "ledger">, name: string): ProjectRecord | undefined =>
  mirroredProjects(run.ledger).find(({ id, path }) => String(id) === name || isSame(path, name));

const notSeen = (run: Run) =>
  run.hasToken
    ? "it does not exist, or the token's user cannot see it"
    : "it does not exist, or is not public";

function nothingFound(run: Run, misses: Miss[]): LabbookError {
  const other = misses.find(({ status }) => status !== 404);
  if (other?.status === 401) return tokenRefused(run.gitlabUrl, "no token is set, and it needs one");
  if (other && other.status !== 403) return unreachable(run.gitlabUrl, other.cause);
  const names = misses.map(({ kind, name }) => `${kind} ${name}`).join(", ");
  return new LabbookError("NOT_FOUND", `${run.gitlabUrl} shows no ${names}: ${notSeen(run)}.`, {
    suggestion: `Check the full path, and use --group for a group.${run.hasToken ? "" : " A private one needs GITLAB_TOKEN."}`,
  });
}

/** Returns the projects to sync, and the known ones that could not be read. */
export async function findProjects(run: Run, scope: Scope) {
  const { ledger } = run;
  const isAll = scope.projects.length + scope.groups.length === 0;
  const found = new Set<ProjectRecord>();
  const named = new Map<string, ProjectRecord>();
  const misses: Miss[] = [];
  const missed = (kind: Miss["kind"], name: string) =>
    misses.find((miss) => miss.kind === kind && miss.name === name);

  const groups = isAll ? ledger.groups : merged([], scope.groups);
  await run.each(groups, async (name) => {
    const parameters = { include_subgroups: "true", with_shared: "false", order_by: "id", sort: "asc" };
    const path = `groups/${encodeURIComponent(name)}/projects`;
    const outcome = await fetchListing(run, { kind: "group_projects", name }, path, {
      parameters,
      paging: "steady",
    });
    if (!outcome.ok) return void misses.push({ ...outcome, kind: "group", name });
    for (const entry of outcome.pages.flatMap(entriesOf)) {
      const project = ledger.projects[idOf(entry)];
      if (project && !project.removed) found.add(project);
      const cause = "one of its projects cannot be read; see labbook dead-letters";
      if (!project) run.obstacles.add({ project: { path: name }, kind: "group", code: "UNREADABLE", cause });
    }
  });

  const unlisted = mirroredProjects(ledger).filter((project) => !found.has(project));
  const names = isAll
    ? [...unlisted.map(({ id }) => String(id)), ...ledger.wanted]
    : merged([], scope.projects);
  await run.each(names, async (name) => {
    const asked = { kind: "project", name, project_id: mirroredAs(run, name)?.id };
    const outcome = await run.client.send(asked, get(`projects/${encodeURIComponent(name)}`), "object");
    if (!outcome.ok) return misses.push({ ...outcome, kind: "project", name });
    const id = idOf(outcome.body.json);
    const subject = { ...asked, project_id: Number.isSafeInteger(id) ? id : undefined };
    await run.recorder.reply([{ ...outcome, data: { ...outcome.data, subject } }]);
    const project = ledger.projects[id];
    if (!project) return misses.push({ ...failure("the reply is no project"), kind: "project", name });
    named.set(name.toLowerCase(), project);
    return found.add(project);
  });

  const unread: ProjectRecord[] = [];
  for (const { kind, name, status, cause } of misses) {
    const known = kind === "project" ? mirroredAs(run, name) : undefined;
    if (known) unread.push(known);
    const why =
      status === 404
        ? { code: "NOT_FOUND" as const, cause: notSeen(run) }
        : { code: "FETCH_FAILED" as const, cause };
    run.obstacles.add({ project: known ?? { path: name }, kind, ...why });
  }
  const projects = [...found].sort((a, b) => a.id - b.id);
  const isHopeless = misses.length > 0 && misses.length === groups.length + names.length;

  // A name that GitLab does not know, given alone, is more likely a typing error than a wish.
  const isKept = (miss: Miss | undefined) => !miss || !isHopeless || (miss.status ?? 500) >= 500;
  const unresolved = names.filter((name) => missed("project", name) && !mirroredAs(run, name));
  const next = {
    added: projects.filter(({ mirrored }) => !mirrored).map(({ id }) => id),
    groups: merged(
      ledger.groups,
      groups.filter((name) => missed("group", name)?.status !== 404),
    ),
    wanted: merged(
      ledger.wanted.filter((name) => !names.some((each) => isSame(each, name) && !missed("project", each))),
      unresolved.filter((name) => isKept(missed("project", name))),
    ),
  };
  if (next.added.length > 0 || `${next.groups} ${next.wanted}` !== `${ledger.groups} ${ledger.wanted}`) {
    await run.recorder.event("scope_changed", next);
  }
  return { projects, named, unread, failure: isHopeless ? nothingFound(run, misses) : undefined };
}
