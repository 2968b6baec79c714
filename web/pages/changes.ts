import { changes } from "../../queries/audit/changes.ts";
import { choicesOf, empty, pager, panel, rows } from "../kit/blocks.ts";
import { changeEntry } from "../kit/changes.ts";
import { ago } from "../kit/format.ts";
import { refLink, runLink } from "../kit/links.ts";
import type { PageMaker } from "../visit.ts";
import { auditList, ofRun } from "./audit-frame.ts";

export const changeList: PageMaker = async (visit) => {
  const { ask, given, url, seesAll } = visit;
  const input = { run: given("run"), change: given("change"), cursor: given("cursor") };
  const answer = await ask(changes, { ...input, direction: "desc", limit: 50 });
  const list = answer.data.map((row) =>
    changeEntry(row, seesAll, [
      refLink(row.ref, row.note_id),
      ago(row.recorded_at),
      seesAll && runLink(row.run),
    ]),
  );
  const kinds = choicesOf(url, "change", [
    ["", "All"],
    ["created", "Created"],
    ["edited", "Edited"],
    ["deleted", "Deleted"],
    ["gone", "Gone"],
  ]);
  const nothing = empty(
    "No such changes",
    "Each sync lists here what it found to be new, edited, deleted or gone.",
  );
  return auditList(visit, "/changes", [
    panel(ofRun(visit, "Changes"), rows(list) || nothing, kinds),
    pager(url, answer, list.length),
  ]);
};
