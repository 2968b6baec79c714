/** The column beside an item's discussion. */

import type { issue, mergeRequest } from "../../queries/records/item-details.ts";
import { badge, facts, rows } from "../kit/blocks.ts";
import { ago, counted, spelled } from "../kit/format.ts";
import { type Content, type Html, html, separated } from "../kit/html.ts";
import { entry, labels, titleLink } from "../kit/items.ts";
import { address, fileLink, LISTS, link, person, term } from "../kit/links.ts";
import { withoutGroup } from "../plain/refs.ts";
import type { DataOf } from "../visit.ts";

type Issue = DataOf<typeof issue>;
type MergeRequest = DataOf<typeof mergeRequest>;
export type Item = Issue | MergeRequest;

/** More files than this start folded. */
const FILES_SHOWN = 12;

const people = (names: string[]) => separated(names.map(person), ", ");
const commit = (sha: string | null) => sha && html`<code title="${sha}">${sha.slice(0, 8)}</code>`;

const linked = (list: Issue["linked_items"]): Content =>
  rows(
    list.map(({ ref, title, state, relation, resolved }) =>
      entry({
        state: state ?? "outside the mirror",
        title: resolved ? titleLink(ref, title) : ref,
        details: [
          !["closes", "closed_by"].includes(relation) && spelled(relation),
          resolved ? withoutGroup(ref) : "outside the mirror",
        ],
      }),
    ),
  );

const ofIssue = (item: Issue) => ({
  Status: item.status,
  Type: item.issue_type !== "issue" && item.issue_type,
  Due: item.due_date,
  Weight: item.weight?.toString(),
  "Closing merge requests": linked(item.closing_merge_requests),
  "Linked items": linked(item.linked_items),
});

function changedFiles({ files, project_path }: MergeRequest): Content {
  const list = files.map(({ path, change }) => [
    fileLink(path, project_path),
    change !== "modified" && [" ", badge(change)],
  ]);
  if (files.length <= FILES_SHOWN) return rows(list);
  return html`<details><summary>${counted(files.length, "file")}</summary>${rows(list)}</details>`;
}

const ofMergeRequest = (item: MergeRequest) => ({
  Reviewers: people(item.reviewers),
  "Approved by": people(item.approvers),
  Branch:
    item.source_branch && html`<code>${item.source_branch}</code> into <code>${item.target_branch}</code>`,
  Pipeline: item.pipeline_status && badge(item.pipeline_status),
  "Merge status": item.state === "opened" && item.merge_status && spelled(item.merge_status),
  Merged: item.merged_at && [ago(item.merged_at), item.merged_by && [" by ", person(item.merged_by)]],
  Commit: commit(item.merge_commit_sha ?? item.squash_commit_sha ?? item.sha),
  Closes: linked(item.closes_issues),
  Files: changedFiles(item),
});

export function itemFacts(item: Item): Html {
  const { milestone, closed_at, closed_by } = item;
  return html`<aside aria-label="Details">${facts({
    Assignees: people(item.assignees),
    Labels: labels(item),
    Milestone:
      milestone && link(address(LISTS[item.type], { filter: term("milestone", milestone) }), milestone),
    Updated: ago(item.updated_at),
    Closed: closed_at && [ago(closed_at), closed_by && [" by ", person(closed_by)]],
    ...("files" in item ? ofMergeRequest(item) : ofIssue(item)),
  })}</aside>`;
}
