import type { Query } from "../definition.ts";
import { labels, milestones, projects } from "./catalogs.ts";
import { counts } from "./counts.ts";
import { issue, mergeRequest } from "./item-details.ts";
import { issues, mergeRequests } from "./item-lists.ts";
import { paths } from "./paths.ts";
import { references } from "./references.ts";
import { status } from "./status.ts";
import { discussions, notes } from "./threads.ts";
import { todos } from "./todos.ts";

export const RECORDS_QUERIES: Query[] = [
  projects,
  labels,
  milestones,
  issues,
  issue,
  mergeRequests,
  mergeRequest,
  discussions,
  notes,
  references,
  paths,
  todos,
  counts,
  status,
];
