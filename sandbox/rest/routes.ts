import { labelsOf, lineage, milestonesOf } from "../model/lookup.ts";
import type { Group, Item, Project } from "../model/types.ts";
import { canSeeGroup, canSeeProject, canUse } from "../model/visibility.ts";
import {
  type Context,
  json,
  type Reply,
  refuse,
  rejectParameter,
  type SandboxRequest,
} from "../server/exchange.ts";
import { answerAccount } from "./account-routes.ts";
import {
  renderGroup,
  renderLabel,
  renderMilestone,
  renderProject,
  renderSimpleProject,
} from "./entities/directory.ts";
import { listItems } from "./item-lists.ts";
import { answerItem } from "./item-routes.ts";
import { createListCache, type ListRenderer } from "./list-cache.ts";
import { page } from "./paging.ts";
import { choice, flag, type RestCall } from "./parameters.ts";

const PREFIX = "/api/v4/";

const ITEM_TYPES = new Map<string | undefined, Item["type"]>([
  ["issues", "issue"],
  ["merge_requests", "merge_request"],
]);

const PROJECT_ORDERS = {
  id: (project: Project) => project.id,
  created_at: (project: Project) => project.createdAt,
  updated_at: (project: Project) => project.lastActivityAt,
  last_activity_at: (project: Project) => project.lastActivityAt,
};

function decodeId(id: string): string {
  try {
    return decodeURIComponent(id).toLowerCase();
  } catch {
    return rejectParameter("id");
  }
}

function listProjects(call: RestCall, group: Group): Reply {
  const deep = flag(call, "include_subgroups");
  const shared = flag(call, "with_shared") ?? true;
  const archived = flag(call, "archived");
  const key =
    PROJECT_ORDERS[choice(call, "order_by", ["created_at", "id", "updated_at", "last_activity_at"])];
  const direction = choice(call, "sort", ["desc", "asc"]) === "asc" ? 1 : -1;
  const inside = (home: Group) => (deep ? lineage(home).includes(group) : home === group);
  const projects = [...call.world.projects.values()]
    .filter((project) => canSeeProject(call.viewer, project))
    .filter((project) => inside(project.parent) || (shared && project.sharedWith.some(inside)))
    .filter((project) => archived === undefined || project.archived === archived)
    .sort((a, b) => direction * (key(a) - key(b)) || b.id - a.id);
  const render = flag(call, "simple") ? renderSimpleProject : renderProject;
  return page(call, projects, (project) => render(call, project));
}

function answerGroup(call: RestCall, id: string, [list, ...extra]: string[]): Reply | undefined {
  const { groups } = call.world;
  const group = groups.get(id) ?? [...groups.values()].find((candidate) => String(candidate.id) === id);
  if (!group || !canSeeGroup(call.viewer, group)) refuse(404, "Group Not Found");
  if (extra.length > 0) return undefined;
  if (list === undefined) return json(renderGroup(call, group));
  return list === "projects" ? listProjects(call, group) : undefined;
}

function listPlanning(call: RestCall, project: Project, list: "labels" | "milestones"): Reply {
  if (!canUse(call.viewer, project, "issues") && !canUse(call.viewer, project, "merge_requests")) {
    refuse(403, "Forbidden");
  }
  if (list === "labels") {
    return page(
      call,
      labelsOf(project).sort((a, b) => a.name.localeCompare(b.name)),
      (label) => ({
        ...renderLabel(label),
        subscribed: false,
        priority: null,
        is_project_label: label.owner === project,
      }),
    );
  }
  const state = choice(call, "state", ["all", "active", "closed"]);
  const milestones = (flag(call, "include_ancestors") ? milestonesOf(project) : project.milestones)
    .filter((milestone) => state === "all" || milestone.state === state)
    .sort((a, b) => b.id - a.id);
  return page(call, milestones, (milestone) => renderMilestone(call, milestone));
}

function redirect(call: RestCall, project: Project, rest: string[]): Reply {
  const query = String(new URLSearchParams(call.query));
  const location =
    [`${call.origin}${PREFIX}projects/${project.id}`, ...rest].join("/") + (query && `?${query}`);
  const body = `This resource has been moved permanently to ${location}.`;
  return { status: 301, headers: { location, "content-type": "text/plain" }, body };
}

function answerProject(call: RestCall, id: string, rest: string[], cached: ListRenderer): Reply | undefined {
  const byId = call.world.projects.get(Number(id));
  const project = byId ?? call.world.routes.get(id);
  if (!project || !canSeeProject(call.viewer, project)) refuse(404, "Project Not Found");
  if (!byId && project.path.toLowerCase() !== id) return redirect(call, project, rest);
  const [list, iid, ...child] = rest;
  if (list === undefined) return json(renderProject(call, project));
  const type = ITEM_TYPES.get(list);
  if (iid !== undefined) return type && answerItem(call, project, type, iid, child.join("/"));
  if (list === "labels" || list === "milestones") return listPlanning(call, project, list);
  return type && listItems(call, project, type, cached);
}

/** The handler returns undefined for a route that does not exist. */
export function createRest() {
  const cached = createListCache();
  return (context: Context, { method, path, query }: SandboxRequest): Reply | undefined => {
    if (!["GET", "HEAD"].includes(method) || !path.startsWith(PREFIX)) return undefined;
    const call = { ...context, path, query };
    const route = path.slice(PREFIX.length);
    const [root, id, ...rest] = route.split("/");
    if (root === "projects" && id) return answerProject(call, decodeId(id), rest, cached);
    if (root === "groups" && id) return answerGroup(call, decodeId(id), rest);
    return answerAccount(call, route);
  };
}
