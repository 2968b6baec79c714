import { isoMillis } from "../../model/clock.ts";
import { DEFAULT_BRANCH, lineage, sha1, slugOf } from "../../model/lookup.ts";
import type { Feature, Group, Label, Milestone, Project, User } from "../../model/types.ts";
import { canUse } from "../../model/visibility.ts";
import { escapeHtml } from "../../mutations/history.ts";
import type { Context } from "../../server/exchange.ts";

export const renderUser = ({ origin }: Context, user: User) => ({
  id: user.id,
  username: user.username,
  public_email: "",
  name: user.name,
  state: "active",
  locked: false,
  avatar_url: `${origin}/uploads/-/system/user/avatar/${user.id}/avatar.png`,
  web_url: `${origin}/${user.username}`,
});

export const renderUserOrNull = (context: Context, user: User | null | undefined) =>
  user ? renderUser(context, user) : null;

export const renderLabel = (label: Label) => ({
  id: label.id,
  name: label.name,
  description: label.description,
  description_html: escapeHtml(label.description ?? ""),
  text_color: "#FFFFFF",
  color: label.color,
  archived: false,
});

const webUrl = ({ origin }: Context, owner: Group | Project) =>
  `${origin}/${owner.kind === "group" ? "groups/" : ""}${owner.path}`;

const fullName = (owner: Group | Project) =>
  lineage(owner)
    .map(({ name }) => name)
    .reverse()
    .join(" / ");

export const renderMilestone = (context: Context, milestone: Milestone) => ({
  id: milestone.id,
  iid: milestone.iid,
  [`${milestone.owner.kind}_id`]: milestone.owner.id,
  title: milestone.title,
  description: milestone.description,
  state: milestone.state,
  created_at: isoMillis(milestone.createdAt),
  updated_at: isoMillis(milestone.updatedAt),
  due_date: milestone.dueDate,
  start_date: null,
  expired: milestone.dueDate !== null && Date.parse(milestone.dueDate) < context.world.clock.now().getTime(),
  web_url: `${webUrl(context, milestone.owner)}/-/milestones/${milestone.iid}`,
});

const groupBasics = (context: Context, group: Group) => ({
  id: group.id,
  name: group.name,
  path: slugOf(group.path),
  full_path: group.path,
  parent_id: group.parent?.id ?? null,
  avatar_url: null,
  web_url: webUrl(context, group),
});

export const renderGroup = (context: Context, group: Group) => ({
  ...groupBasics(context, group),
  full_name: fullName(group),
  description: group.description ?? "",
  visibility: group.visibility,
  created_at: isoMillis(group.createdAt),
  request_access_enabled: true,
  project_creation_level: "developer",
  subgroup_creation_level: "maintainer",
});

export const renderProjectIdentity = (project: Project) => ({
  id: project.id,
  description: project.description,
  name: project.name,
  name_with_namespace: fullName(project),
  path: slugOf(project.path),
  path_with_namespace: project.path,
  created_at: isoMillis(project.createdAt),
});

export const renderSimpleProject = (context: Context, project: Project) => ({
  ...renderProjectIdentity(project),
  default_branch: DEFAULT_BRANCH,
  tag_list: [],
  topics: [],
  ssh_url_to_repo: `git@${new URL(context.origin).hostname}:${project.path}.git`,
  http_url_to_repo: `${webUrl(context, project)}.git`,
  web_url: webUrl(context, project),
  readme_url: `${webUrl(context, project)}/-/blob/${DEFAULT_BRANCH}/README.md`,
  forks_count: 0,
  avatar_url: null,
  star_count: 0,
  last_activity_at: isoMillis(project.lastActivityAt),
  visibility: project.visibility,
  namespace: { ...groupBasics(context, project.parent), kind: "group" },
});

/** A caller without a token gets the simple form. */
export function renderProject(context: Context, project: Project) {
  const { viewer, origin } = context;
  if (!viewer) return renderSimpleProject(context, project);
  const self = `${origin}/api/v4/projects/${project.id}`;
  function level(feature: Feature): string {
    if (project.featuresOff.includes(feature)) return "disabled";
    return canUse(viewer, project, feature) ? "enabled" : "private";
  }
  return {
    ...renderSimpleProject(context, project),
    _links: {
      self,
      issues: `${self}/issues`,
      merge_requests: `${self}/merge_requests`,
      labels: `${self}/labels`,
    },
    empty_repo: false,
    archived: project.archived,
    issues_enabled: canUse(viewer, project, "issues"),
    merge_requests_enabled: canUse(viewer, project, "merge_requests"),
    issues_access_level: level("issues"),
    merge_requests_access_level: level("merge_requests"),
    repository_access_level: "enabled",
    builds_access_level: "enabled",
    wiki_access_level: "enabled",
    import_status: "none",
    runners_token: `sandbox-runners-${sha1(`runners ${project.id}`).slice(0, 20)}`,
    shared_with_groups: project.sharedWith.map((group) => ({
      group_id: group.id,
      group_name: group.name,
      group_full_path: group.path,
      group_access_level: 20,
      expires_at: null,
    })),
    merge_method: "merge",
    squash_option: "default_off",
    autoclose_referenced_issues: true,
  };
}
