import type { GraphQLResolveInfo } from "graphql";
import { isoSeconds, parseMicros } from "../model/clock.ts";
import { headSha, PATCH_LINES, STATUS_CATEGORIES } from "../model/lookup.ts";
import { cursorAt, encodeCursor, findItems, type Order } from "../model/ordering.ts";
import type { Issue, Item, MergeRequest, Project } from "../model/types.ts";
import { canSeeProject, visibleLinks } from "../model/visibility.ts";
import type { Context } from "../server/exchange.ts";
import { connection, type PageArguments, pageLimit, readCursor } from "./connection.ts";
import { discussionsOf, gid, timelineOf, userNode } from "./discussions.ts";

/** One query's execution. graphql-js calls a node's function-valued fields with their arguments. */
interface Execution extends Context {
  /** How many items the query has reached so far. */
  items: number;
  timeoutAbove: number;
}

interface ListArguments extends PageArguments {
  iids?: string[] | null;
  updatedAfter?: string | null;
  sort: string | null;
}

function statusNode({ status }: Issue) {
  const id = Object.keys(STATUS_CATEGORIES).indexOf(status) + 1;
  return {
    id: gid("WorkItems::Statuses::SystemDefined::Status", id),
    name: status,
    category: STATUS_CATEGORIES[status],
  };
}

const itemFields = (item: Item) => ({
  iid: String(item.iid),
  title: item.title,
  description: item.description,
  createdAt: () => isoSeconds(item.createdAt),
  updatedAt: () => isoSeconds(item.updatedAt),
});

const issueNode = (run: Execution, issue: Issue) => ({
  id: gid("Issue", issue.id),
  status: () => statusNode(issue),
  discussions: (page: PageArguments) => discussionsOf(run, issue, page),
  ...itemFields(issue),
});

const mergeRequestNode = (run: Execution, mr: MergeRequest) => ({
  id: gid("MergeRequest", mr.id),
  discussions: (page: PageArguments) => discussionsOf(run, mr, page),
  author: () => userNode(mr.author),
  headPipeline: mr.pipeline && {
    id: gid("Ci::Pipeline", mr.pipeline.id),
    status: mr.pipeline.status.toUpperCase(),
  },
  approvedBy: (page: PageArguments) => connection(mr.approvals, page, ({ user }) => userNode(user)),
  reviewers: (page: PageArguments) =>
    connection(mr.reviewers, page, (user) => {
      const approved = mr.approvals.some((approval) => approval.user === user);
      return {
        ...userNode(user),
        mergeRequestInteraction: { reviewState: approved ? "APPROVED" : "UNREVIEWED" },
      };
    }),
  diffHeadSha: () => headSha(mr),
  diffStats: () =>
    mr.files.map(({ path, change }) => ({
      path,
      additions: change === "deleted" ? 0 : PATCH_LINES,
      deletions: change === "added" ? 0 : PATCH_LINES,
    })),
  diffStatsSummary: { fileCount: mr.files.length },
  ...itemFields(mr),
});

function widgetNodes(run: Execution, issue: Issue): { type: string }[] {
  const widgets = [
    { __typename: "WorkItemWidgetDescription", type: "DESCRIPTION", description: issue.description },
    {
      __typename: "WorkItemWidgetNotes",
      type: "NOTES",
      discussions: (page: PageArguments & { filter: string }) => timelineOf(run, issue, page),
    },
    {
      __typename: "WorkItemWidgetLinkedItems",
      type: "LINKED_ITEMS",
      linkedItems: (page: PageArguments) =>
        connection(visibleLinks(run.viewer, issue), page, ({ link, other, type }) => ({
          linkId: gid("WorkItems::RelatedWorkItemLink", link.id),
          linkType: type,
          linkCreatedAt: isoSeconds(link.createdAt),
          linkUpdatedAt: isoSeconds(link.createdAt),
          workItem: workItemNode(run, other),
        })),
    },
  ];
  const status = { __typename: "WorkItemWidgetStatus", type: "STATUS", status: () => statusNode(issue) };
  return run.edition === "ee" ? [...widgets, status] : widgets;
}

const workItemNode = (run: Execution, issue: Issue) => ({
  id: gid("WorkItem", issue.id),
  project: () => projectNode(run, issue.project),
  widgets: ({ onlyTypes }: { onlyTypes?: string[] | null }) =>
    widgetNodes(run, issue).filter(({ type }) => onlyTypes?.includes(type) ?? true),
  ...itemFields(issue),
});

function timeOut(
  _arguments: unknown,
  _context: unknown,
  { parentType, fieldName }: GraphQLResolveInfo,
): never {
  throw new Error(`Timeout on ${parentType.name}.${fieldName}`);
}

/** Once time is up every further field fails, so the item is null among its finished neighbours. */
const inTime = (run: Execution, node: object) =>
  ++run.items > run.timeoutAbove
    ? Object.fromEntries(Object.keys(node).map((field) => [field, timeOut]))
    : node;

function itemConnection<T extends Item>(
  run: Execution,
  project: Project,
  type: T["type"],
  render: (run: Execution, item: T) => object,
) {
  return ({ iids, sort, first, after, ...filter }: ListArguments) => {
    const order: Order = {
      by: sort?.startsWith("UPDATED") ? "updatedAt" : "createdAt",
      ascending: sort?.endsWith("ASC") ?? false,
    };
    const updatedAfter = filter.updatedAfter ? parseMicros(filter.updatedAfter) : undefined;
    if (Number.isNaN(updatedAfter)) throw new Error(`Could not coerce "${filter.updatedAfter}" to Time`);
    const find = (cursor: PageArguments["after"]) =>
      findItems(run.viewer, project, type, {
        order,
        updatedAfter,
        iids: iids?.map(Number),
        after: readCursor(cursor),
      });
    const rest = find(after);
    const shown = rest.slice(0, pageLimit(first));
    const last = shown.at(-1);
    return {
      count: () => find(null).length,
      nodes: () => shown.map((item) => inTime(run, render(run, item as T))),
      pageInfo: {
        hasNextPage: rest.length > shown.length,
        endCursor: last && encodeCursor(cursorAt(last, order)),
      },
    };
  };
}

const projectNode = (run: Execution, project: Project): object => ({
  id: gid("Project", project.id),
  fullPath: project.path,
  name: project.name,
  issues: itemConnection(run, project, "issue", issueNode),
  mergeRequests: itemConnection(run, project, "merge_request", mergeRequestNode),
  workItems: itemConnection(run, project, "issue", workItemNode),
});

export const rootNode = (run: Execution, queryComplexity: { score: number; limit: number }) => ({
  queryComplexity,
  /** An invisible project is null, with no error. So is a former path: only REST redirects. */
  project({ fullPath }: { fullPath: string }) {
    const project = run.world.routes.get(fullPath.toLowerCase());
    const found =
      project?.path.toLowerCase() === fullPath.toLowerCase() && canSeeProject(run.viewer, project);
    return found ? projectNode(run, project) : null;
  },
});
