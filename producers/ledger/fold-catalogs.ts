/** Folds in what is not about one item: projects, labels, milestones, todos and user names. */
import type { Fact } from "../../gitlab/facts.ts";
import { ITEM_TYPES } from "../../gitlab/fields.ts";
import { peopleIn } from "../../gitlab/people.ts";
import type { Project } from "../../gitlab/project.ts";
import type { Subject } from "../../log/events.ts";
import { digestOf, digestOfSet } from "./digests.ts";
import type { Report } from "./fold-items.ts";
import { emptyList, type Ledger } from "./ledger.ts";

function foldProject(ledger: Ledger, project: Project, report: Report): void {
  const { id, path } = project;
  const digest = digestOf(project);
  const known = ledger.projects[id];
  if (known?.digest === digest) return;
  if (known) {
    if (known.mirrored) report({ projectId: id, kind: "project", change: "changed" });
    for (const key of Object.keys(ledger.replies)) {
      if (key === `project ${id}` || key.startsWith("group_projects ")) delete ledger.replies[key];
    }
    // Each item's URL has the path in it.
    if (known.path !== path) for (const type of ITEM_TYPES) known.lists[type].stale = true;
  }
  const levels = { issue: project.issues_access_level, merge_request: project.merge_requests_access_level };
  const disabled = ITEM_TYPES.filter((type) => levels[type] === "disabled");
  const record = known ?? { id, mirrored: false, lists: { issue: emptyList(), merge_request: emptyList() } };
  ledger.projects[id] = Object.assign(record, { path, digest, disabled });
}

function foldNames(
  ledger: Ledger,
  fact: Extract<Fact, { kind: "labels" | "milestones" }>,
  report: Report,
): void {
  const project = ledger.projects[fact.projectId];
  if (!project || !fact.complete) return;
  const known = project[fact.kind];
  const digest = digestOfSet(fact.entries);
  const names = Object.fromEntries(
    fact.entries.map((each) => [each.id, digestOf("name" in each ? each.name : each.title)]),
  );
  project[fact.kind] = { readAt: 0, digest, names };
  if (digest !== (known?.digest ?? 0))
    report({ projectId: project.id, kind: fact.kind, change: known ? "changed" : "missing" });
  // Renaming or deleting one changes its items, and moves no `updated_at`.
  if (Object.entries(known?.names ?? {}).some(([id, name]) => names[id] !== name)) {
    for (const type of ITEM_TYPES) project.lists[type].stale = true;
  }
}

export function foldCatalogs(ledger: Ledger, fact: Fact, report: Report): void {
  for (const user of peopleIn(fact)) {
    const known = ledger.usernames[user.id];
    if (known !== undefined && known !== user.username)
      report({ projectId: null, kind: "user", change: "changed" });
    ledger.usernames[user.id] = user.username;
  }
  if (fact.kind === "project") foldProject(ledger, fact.project, report);
  else if (fact.kind === "labels" || fact.kind === "milestones") foldNames(ledger, fact, report);
  else if (fact.kind === "todos" && fact.complete) {
    const digest = digestOfSet(fact.entries.map(({ id, action_name, body }) => [id, action_name, body]));
    if (digest !== (ledger.todos?.digest ?? 0)) report({ projectId: null, kind: "todos", change: "changed" });
    ledger.todos = { readAt: 0, digest };
  }
}

export function markCatalogRead(ledger: Ledger, { kind, project_id }: Subject, at: number): void {
  const isOfProject = kind === "labels" || kind === "milestones";
  const record = isOfProject
    ? ledger.projects[project_id ?? 0]?.[kind]
    : kind === "todos"
      ? ledger.todos
      : undefined;
  if (record) record.readAt = at;
  if (record && "due" in record) delete record.due;
}
