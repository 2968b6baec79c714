import type { ItemKey } from "../../gitlab/fields.ts";
import type { Item } from "../../gitlab/item.ts";
import { ITEM_COLUMNS, ITEM_SCOPE, itemColumns, type Projection } from "../projection.ts";
import { defineTable, ginOn, type RowOf } from "../table.ts";
import { changesToItem, createChangeRecorder, edits, itemChanges } from "./changes.ts";

const items = defineTable({
  name: "items",
  summary: "Issues and merge requests. One with `gone_at` is no longer on GitLab.",
  columns: {
    type: "text",
    id: "bigint",
    iid: "bigint",
    project_id: "bigint",
    title: "text",
    description: "text?",
    state: "text",
    author_id: "bigint?",
    assignee_ids: "bigint[]",
    labels: "text[]",
    milestone_id: "bigint?",
    milestone: "text?",
    created_at: "timestamptz",
    updated_at: "timestamptz",
    closed_at: "timestamptz?",
    closed_by_id: "bigint?",
    user_notes_count: "bigint?",
    upvotes: "bigint?",
    downvotes: "bigint?",
    web_url: "text?",
    gone_at: "timestamptz?",

    issue_type: "text?",
    confidential: "boolean",
    due_date: "date?",
    weight: "bigint?",
    moved_to_id: "bigint?",

    reviewer_ids: "bigint[]",
    draft: "boolean",
    source_branch: "text?",
    target_branch: "text?",
    sha: "text?",
    merge_commit_sha: "text?",
    squash_commit_sha: "text?",
    merge_status: "text?",
    merged_at: "timestamptz?",
    merged_by_id: "bigint?",
  },
  scope: ["type", "id"],
  identity: [],
  indexes: [
    "(project_id, type, iid)",
    "(type, updated_at, id)",
    "(type, created_at, id)",
    "(project_id, type, updated_at, id)",
    "(type, iid, id)",
    "(project_id) where gone_at is not null",
    "(author_id)",
    "(type, id) where confidential or gone_at is not null",
    ginOn("labels"),
    ginOn("assignee_ids"),
    `${ginOn("reviewer_ids")} where type = 'merge_request'`,
    "(type, updated_at, id) where state in ('opened', 'locked')",
    "(created_at) where strpos(title, '@') > 0 or strpos(description, '@') > 0",
    `(coalesce(merged_at, case when state = 'closed' then closed_at end, updated_at), id)
      include (merged_at, closed_at, updated_at, gone_at, state, project_id) where type = 'merge_request'`,
  ],
});

const statuses = defineTable({
  name: "statuses",
  summary: "An issue's work-item status, or a merge request's pipeline status. Only GraphQL carries them.",
  columns: { ...ITEM_COLUMNS, name: "text", category: "text?" },
  scope: ITEM_SCOPE,
  identity: [],
});

const files = defineTable({
  name: "files",
  summary: "The files that a merge request changes. `change` is added, modified, renamed or deleted.",
  columns: { ...ITEM_COLUMNS, new_path: "text", old_path: "text", change: "text" },
  scope: ITEM_SCOPE,
  identity: ["new_path", "change"],
  indexes: [
    "(new_path text_pattern_ops) include (item_id, project_id)",
    "(reverse(new_path) text_pattern_ops)",
    "(old_path text_pattern_ops) where change = 'renamed'",
  ],
});

const approvals = defineTable({
  name: "approvals",
  summary: "Who approves a merge request. Only REST carries the time.",
  columns: { ...ITEM_COLUMNS, user_id: "bigint", approved_at: "timestamptz?" },
  scope: ITEM_SCOPE,
  identity: ["user_id"],
});

const idsOf = (people: { id: number }[]) => people.map(({ id }) => id).sort((a, b) => a - b);

// Spelt out, because a spread of so many fields makes a rebuild markedly slower.
const toRow = (of: ItemKey, item: Item): RowOf<typeof items> => ({
  type: item.type,
  id: item.id,
  iid: item.iid,
  project_id: of.projectId,
  title: item.title,
  description: item.description,
  state: item.state,
  author_id: item.author?.id ?? null,
  assignee_ids: idsOf(item.assignees),
  labels: item.labels.map(({ name }) => name).sort(),
  milestone_id: item.milestone?.id ?? null,
  milestone: item.milestone?.title ?? null,
  created_at: item.created_at,
  updated_at: item.updated_at,
  closed_at: item.closed_at,
  closed_by_id: item.closed_by?.id ?? null,
  user_notes_count: item.user_notes_count,
  upvotes: item.upvotes,
  downvotes: item.downvotes,
  web_url: item.web_url,
  gone_at: null,
  issue_type: item.issue_type,
  confidential: item.confidential,
  due_date: item.due_date,
  weight: item.weight,
  moved_to_id: item.moved_to_id,
  reviewer_ids: idsOf(item.reviewers),
  draft: item.draft,
  source_branch: item.source_branch,
  target_branch: item.target_branch,
  sha: item.sha,
  merge_commit_sha: item.merge_commit_sha,
  squash_commit_sha: item.squash_commit_sha,
  merge_status: item.merge_status,
  merged_at: item.merged_at,
  merged_by_id: item.merged_by?.id ?? null,
});

const STATUS_FIELD = { issue: "status", merge_request: "pipeline_status" };

const approversIn = (rows: RowOf<typeof approvals>[]) =>
  [...new Set(rows.map((row) => row.user_id))].sort((a, b) => a - b);

export const itemsProjection: Projection = {
  name: "items",
  version: 3,
  tables: [items, statuses, files, approvals, itemChanges],
  project(step, store) {
    const { event, facts } = step;
    const record = createChangeRecorder(step, store);
    if (event.type === "items_gone") {
      const { item_type: type, project_id: projectId } = event.data;
      for (const { id, iid } of event.data.items) {
        store.update(items, { type, id }, ([known]) => {
          if (known?.gone_at === null) record({ type, id, iid, projectId }, { change: "gone" });
          return known ? [{ ...known, gone_at: known.gone_at ?? event.recorded_at }] : [];
        });
      }
    }
    for (const fact of facts) {
      if (fact.kind === "item") {
        const row = toRow(fact.of, fact.item);
        store.update(items, row, ([known]) => {
          for (const change of changesToItem(known, row)) record(fact.of, change);
          return [row];
        });
      } else if (fact.kind === "status") {
        const owner = itemColumns(fact.of);
        store.update(statuses, owner, ([known]) => {
          const [status] = fact.entries;
          // With no earlier status, this may be the first reading rather than a change.
          const changes = known ? edits(STATUS_FIELD[fact.of.type], known.name, status?.name) : [];
          for (const change of changes) record(fact.of, change);
          return status ? [{ ...owner, ...status }] : [];
        });
      } else if (fact.kind === "files") {
        const owner = itemColumns(fact.of);
        store.list(files, owner, { ...fact, entries: fact.entries.map((each) => ({ ...owner, ...each })) });
      } else if (fact.kind === "approvals") {
        const owner = itemColumns(fact.of);
        store.update(approvals, owner, (known) => {
          const rows = [
            ...(fact.complete ? [] : known),
            ...fact.entries.map(({ user, approved_at }) => ({
              ...owner,
              user_id: user.id,
              approved_at: approved_at ?? known.find((row) => row.user_id === user.id)?.approved_at ?? null,
            })),
          ];
          for (const change of edits("approvers", approversIn(known), approversIn(rows)))
            record(fact.of, change);
          return rows;
        });
      }
    }
  },
};
