import type { mergeRequest } from "../../queries/records/item-details.ts";
import type { Screen, Tone } from "../output/screen.ts";
import {
  type DataOf,
  dotted,
  fields,
  lines,
  people,
  plural,
  section,
  state,
  type ViewOf,
  words,
} from "./kit/index.ts";
import { itemDetail, whenAndWho } from "./kit/item-detail.ts";

type File = DataOf<typeof mergeRequest>["files"][number];

const MAX_FILES = 50;
const TONES: Record<File["change"], Tone> = {
  added: "green",
  modified: "yellow",
  renamed: "cyan",
  deleted: "red",
};

function fileList(files: File[], screen: Screen): string {
  const { style } = screen;
  const row = ({ change, path, old_path }: File): [string, string] => [
    style[TONES[change]](change),
    change === "renamed" ? `${old_path} → ${path}` : path,
  ];
  const more = files.length - MAX_FILES;
  return lines(
    fields(files.slice(0, MAX_FILES).map(row), screen),
    more > 0 && style.dim(`${more} more with --json`),
  );
}

export const view: ViewOf<typeof mergeRequest> = (item, screen) => {
  const commit = (name: string, sha: string | null) => sha && `${name} ${sha.slice(0, 8)}`;
  return itemDetail(
    item,
    {
      facts: [
        ["Branches", item.source_branch && `${item.source_branch} → ${item.target_branch ?? "?"}`],
        ["Reviewers", people(...item.reviewers)],
        ["Approved by", people(...item.approvers)],
        ["Pipeline", state(item.pipeline_status, screen)],
        ["Merge status", item.state === "opened" && words(item.merge_status ?? "")],
        ["Merged", whenAndWho(item.merged_at, item.merged_by, screen)],
        [
          "Commits",
          dotted(
            commit("head", item.sha),
            commit("merge", item.merge_commit_sha),
            commit("squash", item.squash_commit_sha),
          ),
        ],
      ],
      links: item.closes_issues,
      more: section(plural(item.files.length, "changed file"), screen, (inner) =>
        fileList(item.files, inner),
      ),
    },
    screen,
  );
};
