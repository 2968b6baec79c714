const PAGED = "after: String, first: Int";

const connection = (node: string, extra = "") =>
  `type ${node}Connection { nodes: [${node}], pageInfo: PageInfo!, ${extra} }`;

const itemList = (node: string) =>
  `(iids: [String!], updatedAfter: Time, sort: ${node}Sort = CREATED_DESC, ${PAGED}): ${node}Connection`;

const itemListTypes = (node: string) => `
  enum ${node}Sort { CREATED_ASC CREATED_DESC UPDATED_ASC UPDATED_DESC }
  ${connection(node, "count: Int!")}`;

const USER = "id: UserID!, username: String!, name: String!, bot: Boolean!";
const ITEM = "iid: String!, title: String!, description: String, createdAt: Time!, updatedAt: Time!";
const WIDGET = "type: WorkItemWidgetType";

const COMMON = `
  scalar Time
  scalar UserID
  scalar NoteID
  scalar DiscussionID
  scalar SystemNoteMetadataID
  scalar WorkItemID
  scalar WorkItemsRelatedWorkItemLinkID

  type Query {
    project(fullPath: ID!): Project
    queryComplexity: QueryComplexity
  }
  type QueryComplexity { score: Int, limit: Int }
  type PageInfo { hasNextPage: Boolean!, endCursor: String }

  type UserCore { ${USER} }
  type MergeRequestAuthor { ${USER} }
  ${connection("UserCore")}

  type Project {
    id: ID!
    fullPath: ID!
    name: String!
    issues${itemList("Issue")}
    mergeRequests${itemList("MergeRequest")}
    workItems${itemList("WorkItem")}
  }
  ${["Issue", "MergeRequest", "WorkItem"].map(itemListTypes).join("")}

  type Issue { id: ID!, ${ITEM}, discussions(${PAGED}): DiscussionConnection! }

  type MergeRequest {
    id: ID!
    ${ITEM}
    discussions(${PAGED}): DiscussionConnection!
    author: MergeRequestAuthor
    headPipeline: Pipeline
    approvedBy(${PAGED}): UserCoreConnection
    reviewers(${PAGED}): MergeRequestReviewerConnection
    diffHeadSha: String
    diffStats: [DiffStats!]
    diffStatsSummary: DiffStatsSummary
  }
  type Pipeline { id: ID!, status: PipelineStatusEnum! }
  enum PipelineStatusEnum { PENDING RUNNING SUCCESS FAILED CANCELED }
  type DiffStats { path: String!, additions: Int!, deletions: Int! }
  type DiffStatsSummary { fileCount: Int! }
  type MergeRequestReviewer { ${USER}, mergeRequestInteraction: UserMergeRequestInteraction }
  ${connection("MergeRequestReviewer")}
  type UserMergeRequestInteraction { reviewState: MergeRequestReviewState }
  enum MergeRequestReviewState { UNREVIEWED APPROVED }

  type Discussion {
    id: DiscussionID!
    resolvable: Boolean!
    resolved: Boolean!
    notes(${PAGED}): NoteConnection!
  }
  ${connection("Discussion")}
  type Note {
    id: NoteID!
    body: String!
    system: Boolean!
    internal: Boolean
    createdAt: Time!
    updatedAt: Time!
    resolvable: Boolean!
    resolved: Boolean!
    resolvedAt: Time
    resolvedBy: UserCore
    url: String
    author: UserCore
    position: DiffPosition
    systemNoteMetadata: SystemNoteMetadata
  }
  ${connection("Note")}
  type SystemNoteMetadata { id: SystemNoteMetadataID!, action: String }
  type DiffPosition {
    oldPath: String
    newPath: String
    oldLine: Int
    newLine: Int
    positionType: DiffPositionType!
    diffRefs: DiffRefs!
  }
  enum DiffPositionType { text image file }
  type DiffRefs { baseSha: String, headSha: String!, startSha: String! }

  type WorkItem {
    id: WorkItemID!
    ${ITEM}
    project: Project
    widgets(onlyTypes: [WorkItemWidgetType!]): [WorkItemWidget!]
  }
  interface WorkItemWidget { ${WIDGET} }
  enum WorkItemWidgetType { DESCRIPTION NOTES LINKED_ITEMS }
  type WorkItemWidgetDescription implements WorkItemWidget { ${WIDGET}, description: String }
  type WorkItemWidgetNotes implements WorkItemWidget {
    ${WIDGET}
    discussions(filter: NotesFilterType = ALL_NOTES, ${PAGED}): DiscussionConnection
  }
  enum NotesFilterType { ALL_NOTES ONLY_COMMENTS ONLY_ACTIVITY }
  type WorkItemWidgetLinkedItems implements WorkItemWidget {
    ${WIDGET}
    linkedItems(${PAGED}): LinkedWorkItemTypeConnection
  }
  type LinkedWorkItemType {
    linkId: WorkItemsRelatedWorkItemLinkID!
    linkType: String!
    linkCreatedAt: Time!
    linkUpdatedAt: Time!
    workItem: WorkItem
  }
  ${connection("LinkedWorkItemType")}
`;

const STATUS = `
  scalar GlobalID
  type WorkItemStatus { id: GlobalID, name: String, category: WorkItemStatusCategoryEnum }
  enum WorkItemStatusCategoryEnum { TRIAGE TO_DO IN_PROGRESS DONE CANCELED }
  type WorkItemWidgetStatus implements WorkItemWidget { ${WIDGET}, status: WorkItemStatus }
  extend enum WorkItemWidgetType { STATUS }
  extend type Issue { status: WorkItemStatus }
`;

/** The part of GitLab's schema that the sandbox serves. On CE a query for a status fails validation. */
export const SDL = { ce: COMMON, ee: COMMON + STATUS };
