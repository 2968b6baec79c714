import { DEFAULT_BRANCH, headSha, itemPath, sha1 } from "../model/lookup.ts";
import { nextId, type Store } from "../model/store.ts";
import type { ChangedFile, MergeRequest, User } from "../model/types.ts";
import { addEvent, addSystemNote, describePeople, escapeHtml } from "./history.ts";
import { close, commonColumns, expectState, open } from "./lifecycle.ts";
import { refreshCloses } from "./references.ts";
import { bump } from "./timestamps.ts";
import { addTodo, finishTodos } from "./todos.ts";
import type { MergeRequestMutations } from "./types.ts";

const branchFor = (title: string) => title.slice(0, 40).toLowerCase().replace(/\W+/g, "-");

/** A later change to a path replaces the earlier one, and a rename replaces its old path. */
function withFiles(files: ChangedFile[], changes: (ChangedFile | string)[]): ChangedFile[] {
  const byPath = new Map(files.map((file) => [file.path, file]));
  for (const change of changes) {
    const file = typeof change === "string" ? (byPath.get(change) ?? { path: change }) : change;
    if (file.oldPath) byPath.delete(file.oldPath);
    byPath.set(file.path, file);
  }
  return [...byPath.values()].sort((a, b) => (a.path < b.path ? -1 : 1));
}

function describePush(mr: MergeRequest, commits: string[]): string {
  const rows = commits.map((title, index) => {
    const sha = index === commits.length - 1 ? headSha(mr) : sha1(`${headSha(mr)} ${index}`);
    return `<li>${sha.slice(0, 8)} - ${escapeHtml(title)}</li>`;
  });
  const compare = `${itemPath(mr)}/diffs?diff_id=${mr.version}&start_sha=${headSha(mr, mr.version - 1)}`;
  return [
    `added ${commits.length} commit${commits.length === 1 ? "" : "s"}`,
    `<ul>${rows.join("")}</ul>`,
    `[Compare with previous version](${compare})`,
  ].join("\n\n");
}

export function mergeRequestMutations(store: Store): MergeRequestMutations {
  function askForReview(target: MergeRequest, users: User[], author: User): void {
    for (const user of users)
      addTodo(store, { user, author, action: "review_requested", target, note: null });
  }

  return {
    openMergeRequest(project, input) {
      const mr: MergeRequest = {
        type: "merge_request",
        state: "opened",
        sourceBranch: input.sourceBranch ?? branchFor(input.title),
        targetBranch: input.targetBranch ?? DEFAULT_BRANCH,
        version: 1,
        commitTitles: [],
        files: withFiles([], input.files ?? ["README.md"]),
        reviewers: input.reviewers ?? [],
        approvals: [],
        closes: [],
        pipeline: null,
        mergedAt: null,
        mergedBy: null,
        ...commonColumns(store, project, "merge_request", input),
      };
      open(store, mr, input);
      refreshCloses(store, mr);
      askForReview(mr, mr.reviewers, mr.author);
      return mr;
    },
    push(mr, { commits = ["Apply review feedback"], files = [], by: author = mr.author } = {}) {
      expectState(mr, "opened", "push to");
      mr.version++;
      mr.commitTitles = mr.commitTitles.concat(commits);
      mr.files = withFiles(mr.files, files);
      addSystemNote(store, mr, { author, body: describePush(mr, commits), action: "commit" });
      refreshCloses(store, mr);
      finishTodos(store, mr, author);
    },
    approve(mr, { by: author = store.viewer } = {}) {
      if (mr.approvals.some(({ user }) => user === author)) return;
      mr.approvals = mr.approvals.concat({ user: author, at: store.clock.micros() });
      addSystemNote(store, mr, { author, body: "approved this merge request", action: "approved" });
      finishTodos(store, mr, author);
    },
    unapprove(mr, { by: author = store.viewer } = {}) {
      if (!mr.approvals.some(({ user }) => user === author)) return;
      mr.approvals = mr.approvals.filter(({ user }) => user !== author);
      addSystemNote(store, mr, { author, body: "unapproved this merge request", action: "unapproved" });
    },
    requestReview(mr, reviewers, { by: author = store.viewer } = {}) {
      const words = { added: "requested review from", removed: "removed review request for" };
      const { added, body } = describePeople(mr.reviewers, reviewers, words);
      if (!body) return;
      mr.reviewers = [...reviewers];
      addSystemNote(store, mr, { author, body, action: "reviewer" });
      askForReview(mr, added, author);
    },
    merge(mr, { by: user = store.viewer } = {}) {
      expectState(mr, "opened", "merge");
      mr.state = "merged";
      mr.mergedAt = store.clock.micros();
      mr.mergedBy = user;
      addEvent(store, mr, { kind: "state", state: "merged", user, source: null });
      finishTodos(store, mr, user);
      bump(store, mr);
      for (const issue of mr.closes) {
        if (issue.state === "opened" && !issue.deleted) close(store, issue, user, mr);
      }
    },
    setPipeline(mr, status) {
      const running = mr.pipeline && ["pending", "running"].includes(mr.pipeline.status) ? mr.pipeline : null;
      mr.pipeline = { id: running?.id ?? nextId(store, "pipeline"), status };
      if (status !== "failed") return;
      addTodo(store, { user: mr.author, author: mr.author, action: "build_failed", target: mr, note: null });
    },
  };
}
