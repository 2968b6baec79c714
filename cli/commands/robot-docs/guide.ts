/** The part of robot-docs that no definition holds. */
import { ERROR_CODES } from "../../../base/errors.ts";

const FROM_GLAB: [glab: string, labbook: string][] = [
  ["glab issue list", "labbook issues --state opened"],
  ["glab issue list --all --label bug --assignee ana", "labbook issues --label bug --assignee ana"],
  ["glab issue list --search login", "labbook search login --type issue"],
  ["glab issue view 42 --comments -R group/proj", "labbook issues 42 -p group/proj"],
  ["glab mr list", "labbook mrs --state opened"],
  ["glab mr list --reviewer @me", "labbook mrs --state opened --reviewer @me"],
  ["glab mr view 7 --comments", "labbook mrs 7"],
  ["glab mr issues 7", "labbook mrs 7 --fields closes_issues"],
  ["glab label list", "labbook labels"],
  ["glab milestone list", "labbook milestones"],
  ["glab repo list", "labbook projects"],
  ["glab api todos", "labbook todos"],
  ["glab api projects/:id/merge_requests/7/discussions", "labbook discussions mr:7"],
];

export const QUICK_START = {
  from_glab: FROM_GLAB.map(([glab, labbook]) => ({ glab, labbook })),
  notes: [
    "labbook reads a local mirror and never writes to GitLab. Write with glab, then run `labbook sync group/proj --issue 42` or `--mr 7`.",
    'A pipe gets {"ok":true,"data":…,"meta":…} on stdout, and {"ok":false,"error":{code,message,suggestion,actions,candidates}} on stderr.',
    "Name an item as 'group/proj#42', 'group/proj!7', issue:42, mr:7 or by its URL.",
    "A list is one page: pass meta.next_cursor as --cursor, or use --limit all. --fields minimal saves tokens.",
    "meta.warnings says where the mirror is stale or incomplete. `labbook status --check --max-age 15min` tests it.",
    "For what glab cannot tell, use explain, timeline, trace, who, related, history and me.",
  ],
};

const MEANINGS: Record<0 | (typeof ERROR_CODES)[keyof typeof ERROR_CODES]["exit"], string> = {
  0: "Done",
  1: "A bug in labbook",
  2: "Usage",
  3: "Settings",
  4: "GitLab refused the token",
  5: "GitLab is unreachable",
  6: "Partly done; the report is on stdout",
  7: "Busy; try again",
  8: "The log or the database is damaged or unreachable, or the disk is full",
  17: "Not found",
  18: "Ambiguous; see error.candidates",
  19: "A check failed; the report is on stdout",
  130: "Interrupted",
};

export const EXIT_CODES = Object.entries(MEANINGS).map(([code, meaning]) => ({
  code: Number(code),
  meaning,
  errors: Object.entries(ERROR_CODES).flatMap(([name, { exit }]) => (exit === Number(code) ? name : [])),
}));
