/** Microseconds since 1970: the precision of GitLab's database. */
export type Micros = number;

export interface User {
  id: number;
  username: string;
  name: string;
  bot: boolean;
  deleted: boolean;
}

export type Visibility = "public" | "private";

interface Container {
  id: number;
  name: string;
  /** The full path, such as `acme/platform/api`. */
  path: string;
  description: string | null;
  visibility: Visibility;
  createdAt: Micros;
  labels: Label[];
  milestones: Milestone[];
}

export interface Group extends Container {
  kind: "group";
  parent: Group | null;
}

export type Feature = "issues" | "merge_requests";
export type Role = "guest" | "reporter";

export interface Project extends Container {
  kind: "project";
  parent: Group;
  archived: boolean;
  sharedWith: Group[];
  featuresOff: Feature[];
  lastActivityAt: Micros;
  /** Every user is a reporter with full access unless listed here. */
  access: Map<User, { role: Role; lost: Set<Feature | "project"> }>;
  issues: Collection<Issue>;
  mergeRequests: Collection<MergeRequest>;
}

export interface Collection<T> {
  byIid: Map<number, T>;
  lastIid: number;
  /** Sorted lists, kept until something in the collection changes. */
  orders: Map<string, T[]>;
}

export interface Label {
  id: number;
  owner: Group | Project;
  name: string;
  color: string;
  description: string | null;
  deleted: boolean;
}

export interface Milestone {
  id: number;
  iid: number;
  owner: Group | Project;
  title: string;
  description: string | null;
  state: "active" | "closed";
  dueDate: string | null;
  createdAt: Micros;
  updatedAt: Micros;
}

interface ItemBase {
  id: number;
  iid: number;
  project: Project;
  title: string;
  description: string | null;
  author: User;
  assignees: User[];
  labels: Label[];
  milestone: Milestone | null;
  createdAt: Micros;
  updatedAt: Micros;
  closedAt: Micros | null;
  closedBy: User | null;
  discussions: Discussion[];
  events: ResourceEvent[];
  todos: Todo[];
  deleted: boolean;
}

export type WorkItemStatus = "To do" | "In progress" | "Done" | "Won't do" | "Duplicate";
export type IssueType = "issue" | "incident" | "task";

export interface Issue extends ItemBase {
  type: "issue";
  issueType: IssueType;
  state: "opened" | "closed";
  confidential: boolean;
  status: WorkItemStatus;
  dueDate: string | null;
  links: Link[];
  /** The merge requests that close this issue. */
  closers: MergeRequest[];
  movedTo: Issue | null;
  duplicateOf: Issue | null;
  imported: boolean;
}

export type PipelineStatus = "pending" | "running" | "success" | "failed" | "canceled";

export interface MergeRequest extends ItemBase {
  type: "merge_request";
  state: "opened" | "closed" | "merged";
  sourceBranch: string;
  targetBranch: string;
  /** How many pushes it has had; its SHAs derive from this. */
  version: number;
  commitTitles: string[];
  files: ChangedFile[];
  reviewers: User[];
  approvals: { user: User; at: Micros }[];
  closes: Issue[];
  pipeline: { id: number; status: PipelineStatus } | null;
  mergedAt: Micros | null;
  mergedBy: User | null;
}

export type Item = Issue | MergeRequest;

export interface ChangedFile {
  path: string;
  /** Set on a rename. */
  oldPath?: string;
  change?: "added" | "deleted";
}

export type LinkType = "relates_to" | "blocks" | "is_blocked_by";

export interface Link {
  id: number;
  source: Issue;
  target: Issue;
  /** As seen from the source. */
  type: LinkType;
  createdAt: Micros;
}

export interface DiffPosition {
  path: string;
  oldPath: string;
  /** The last line of a range. */
  line: number;
  startLine: number | null;
  side: "old" | "new";
  version: number;
}

export interface Discussion {
  /** The 40 hex digits that GitLab shows derive from this. */
  id: number;
  item: Item;
  /** `commit` is a comment on one of an MR's commits, which only GraphQL shows. */
  kind: "individual" | "thread" | "diff" | "commit";
  position: DiffPosition | null;
  notes: Note[];
}

export interface Note {
  id: number;
  discussion: Discussion;
  author: User;
  body: string;
  /** A system note's action, such as `cross_reference`; null on a comment. */
  action: string | null;
  /** What a system note refers to: the note is hidden from those who cannot read that. */
  about: Item | null;
  internal: boolean;
  imported: boolean;
  createdAt: Micros;
  updatedAt: Micros;
  resolution: { by: User; at: Micros } | null;
}

export type ResourceEvent = { id: number; user: User | null; createdAt: Micros } & (
  | { kind: "state"; state: "closed" | "reopened" | "merged"; source: MergeRequest | null }
  | { kind: "label"; action: "add" | "remove"; label: Label }
  | { kind: "milestone"; action: "add" | "remove"; milestone: Milestone; state: Item["state"] }
);

export interface Todo {
  id: number;
  user: User;
  author: User;
  action: "assigned" | "review_requested" | "mentioned" | "directly_addressed" | "build_failed";
  target: Item;
  note: Note | null;
  state: "pending" | "done";
  createdAt: Micros;
  updatedAt: Micros;
}
