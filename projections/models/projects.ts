import type { Projection } from "../projection.ts";
import { defineTable } from "../table.ts";

const projects = defineTable({
  name: "projects",
  summary: "Projects that GitLab has named. Only those with `mirrored` are synced.",
  columns: {
    id: "bigint",
    path: "text",
    name: "text?",
    description: "text?",
    web_url: "text?",
    default_branch: "text?",
    visibility: "text?",
    archived: "boolean",
    created_at: "timestamptz?",
    mirrored: "boolean",
  },
  scope: ["id"],
  identity: [],
});

const projectPaths = defineTable({
  name: "project_paths",
  summary: "Each path, in lower case, that a project has or had.",
  columns: { path: "text", project_id: "bigint" },
  scope: ["path"],
  identity: [],
  indexes: ["(project_id)"],
  outlivesProject: true,
});

const labels = defineTable({
  name: "labels",
  summary: "The labels that a project can use, its groups' included.",
  columns: { project_id: "bigint", id: "bigint", name: "text", description: "text?", color: "text?" },
  scope: ["project_id"],
  identity: ["id"],
});

const milestones = defineTable({
  name: "milestones",
  summary: "The milestones that a project can use, its groups' included.",
  columns: {
    project_id: "bigint",
    id: "bigint",
    iid: "bigint?",
    title: "text",
    description: "text?",
    state: "text?",
    start_date: "date?",
    due_date: "date?",
    web_url: "text?",
  },
  scope: ["project_id"],
  identity: ["id"],
});

export const projectsProjection: Projection = {
  name: "projects",
  version: 1,
  tables: [projects, projectPaths, labels, milestones],
  project({ event, facts }, store) {
    const setMirrored = (id: number, mirrored: boolean) =>
      store.update(projects, { id }, (rows) => rows.map((row) => ({ ...row, mirrored })));

    if (event.type === "scope_changed") for (const id of event.data.added) setMirrored(id, true);
    if (event.type === "project_removed") setMirrored(event.data.project_id, false);

    for (const fact of facts) {
      if (fact.kind === "project") {
        const { project } = fact;
        store.update(projects, project, ([known]) => [{ ...project, mirrored: known?.mirrored ?? false }]);
        store.put(projectPaths, { path: project.path.toLowerCase(), project_id: project.id });
      } else if (fact.kind === "labels" || fact.kind === "milestones") {
        const scope = { project_id: fact.projectId };
        const inProject = <T>(entries: T[]) => ({
          ...fact,
          entries: entries.map((each) => ({ ...each, ...scope })),
        });
        if (fact.kind === "labels") store.list(labels, scope, inProject(fact.entries));
        else store.list(milestones, scope, inProject(fact.entries));
      }
    }
  },
};
