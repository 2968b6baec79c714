import type {
  ChangedFile,
  Feature,
  Group,
  Issue,
  IssueType,
  Item,
  Label,
  LinkType,
  MergeRequest,
  Milestone,
  Note,
  PipelineStatus,
  Project,
  Role,
  Todo,
  User,
  Visibility,
  WorkItemStatus,
} from "../model/types.ts";

/** Who acts. The default is the world's viewer. */
export interface By {
  by?: User;
}

/** A name is looked up in the project and its groups, and created in the project if it is new. */
export type LabelRef = Label | string;

export interface ItemInput extends By {
  title: string;
  /** `#1`, `!1`, `group/project#1` and `@name` leave "mentioned in" notes and todos, as in comments. */
  description?: string;
  labels?: LabelRef[];
  milestone?: Milestone;
  assignees?: User[];
}

export interface IssueInput extends ItemInput {
  issueType?: IssueType;
  confidential?: boolean;
  dueDate?: string;
}

export interface MergeRequestInput extends ItemInput {
  sourceBranch?: string;
  /** Closing references count only towards `main`, the default. */
  targetBranch?: string;
  files?: (ChangedFile | string)[];
  reviewers?: User[];
}

export interface CommentInput extends By {
  body: string;
  /** Starts a resolvable thread. */
  thread?: boolean;
  internal?: boolean;
}

interface ContainerInput {
  /** The full path. Missing parent groups are created. */
  path: string;
  name?: string;
  description?: string;
  /** Private by default. */
  visibility?: Visibility;
}

interface ProjectSettings {
  archived?: boolean;
  sharedWith?: Group[];
  featuresOff?: Feature[];
}

export interface DirectoryMutations {
  addUser(input: { username: string; name?: string; bot?: boolean }): User;
  renameUser(user: User, to: { username?: string; name?: string }): void;
  deleteUser(user: User): void;
  /** A path with a slash makes a subgroup. */
  addGroup(input: ContainerInput): Group;
  addProject(input: ContainerInput & ProjectSettings): Project;
  configureProject(project: Project, settings: ProjectSettings & { visibility?: Visibility }): void;
  /** Takes the new last segment of the path. */
  renameProject(project: Project, slug: string): void;
  transferProject(project: Project, to: Group): void;
  /** The issue list becomes `200 []`, the MR list 403, the project 404. */
  loseAccess(project: Project, to: Feature | "project", user?: User): void;
  regainAccess(project: Project, to: Feature | "project", user?: User): void;
  /** Everyone starts as a reporter. A guest sees no internal notes or others' confidential issues. */
  setRole(project: Project, role: Role, user?: User): void;
}

export interface PlanningMutations {
  addLabel(owner: Group | Project, input: { name: string; color?: string; description?: string }): Label;
  renameLabel(label: Label, name: string): void;
  deleteLabel(label: Label): void;
  addMilestone(
    owner: Group | Project,
    input: { title: string; description?: string; dueDate?: string; state?: Milestone["state"] },
  ): Milestone;
  renameMilestone(milestone: Milestone, title: string): void;
  addLabels(item: Item, labels: LabelRef[], options?: By): void;
  removeLabels(item: Item, labels: LabelRef[], options?: By): void;
  setMilestone(item: Item, milestone: Milestone | null, options?: By): void;
}

/** These take an issue or a merge request. */
export interface ItemMutations {
  /** An MR whose title starts with `Draft:` is a draft. */
  edit(item: Item, changes: { title?: string; description?: string } & By): void;
  close(item: Item, options?: By): void;
  reopen(item: Item, options?: By): void;
  deleteItem(item: Item): void;
  /** Replaces the assignees. */
  assign(item: Item, users: User[], options?: By): void;
  markTodoDone(todo: Todo): void;
}

export interface IssueMutations {
  openIssue(project: Project, input: IssueInput): Issue;
  /** Appears with past times, below any watermark. */
  importIssue(
    project: Project,
    input: IssueInput & { createdAt: string; updatedAt?: string; comments?: ({ body: string } & By)[] },
  ): Issue;
  /** Returns the copy in the other project. */
  moveIssue(issue: Issue, to: Project, options?: By): Issue;
  setConfidential(issue: Issue, confidential: boolean, options?: By): void;
  markDuplicate(issue: Issue, of: Issue, options?: By): void;
  link(source: Issue, target: Issue, options?: { type?: LinkType } & By): void;
  unlink(source: Issue, target: Issue, options?: By): void;
  setStatus(issue: Issue, status: WorkItemStatus, options?: By): void;
}

export interface MergeRequestMutations {
  /** `Closes #1` in the title, description or a commit title closes that issue on merge. */
  openMergeRequest(project: Project, input: MergeRequestInput): MergeRequest;
  /** `commits` are titles; `files` join those already changed. By default the author pushes. */
  push(mr: MergeRequest, input?: { commits?: string[]; files?: (ChangedFile | string)[] } & By): void;
  approve(mr: MergeRequest, options?: By): void;
  unapprove(mr: MergeRequest, options?: By): void;
  /** Replaces the reviewers. */
  requestReview(mr: MergeRequest, reviewers: User[], options?: By): void;
  merge(mr: MergeRequest, options?: By): void;
  setPipeline(mr: MergeRequest, status: PipelineStatus): void;
}

export interface NoteMutations {
  comment(item: Item, input: CommentInput): Note;
  /** Replies in the thread that holds `to`. */
  reply(to: Note, input: { body: string } & By): Note;
  /** With `startLine`, covers the lines from it to `line`. */
  commentOnDiff(
    mr: MergeRequest,
    input: { body: string; path: string; line: number; startLine?: number; side?: "old" | "new" } & By,
  ): Note;
  commentOnCommit(mr: MergeRequest, input: { body: string } & By): Note;
  editNote(note: Note, body: string): void;
  deleteNote(note: Note): void;
  /** Resolves the thread that holds `note`. */
  resolve(note: Note, options?: By): void;
  unresolve(note: Note): void;
}

export type Mutations = DirectoryMutations &
  PlanningMutations &
  ItemMutations &
  IssueMutations &
  MergeRequestMutations &
  NoteMutations;
