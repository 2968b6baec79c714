/** An item's past: its edit history, and the steps back through its versions. */
import type { ChangeRow } from "../../queries/audit/changes-rows.ts";
import { history } from "../../queries/audit/history.ts";
import { choicesOf, empty, pager, panel, rows } from "../kit/blocks.ts";
import { changeEntry } from "../kit/changes.ts";
import { ago, counted } from "../kit/format.ts";
import { type Content, html, separated } from "../kit/html.ts";
import { itemAddress, link, runLink } from "../kit/links.ts";
import type { Visit } from "../visit.ts";

/**
 * What one run found is one version. It is named by the run's end, because a change's own position
 * can lie between an item and its comments, or within a listing, which would show half of it.
 */
interface Version {
  at: string;
  /** Its first change. */
  first: ChangeRow;
  changes: ChangeRow[];
}

function versionsIn(newestFirst: ChangeRow[]): Version[] {
  const versions = new Map<string, Version>();
  for (const first of newestFirst.toReversed()) {
    const at = first.run === null ? `position:${first.position}` : `run:${first.run}`;
    const version = versions.get(at) ?? { at, first, changes: [] };
    version.changes.push(first);
    versions.set(at, version);
  }
  return [...versions.values()].reverse();
}

/** Older and newer, from the version that was the latest at a log position. */
export async function versionSteps(visit: Visit, ref: string, position: number): Promise<Content> {
  const answer = visit.seesAll && (await visit.askIfAble(history, { ref, direction: "desc", limit: 1000 }));
  const versions = answer ? versionsIn(answer.data) : [];
  if (versions.length < 2) return null;
  const found = versions.findIndex(({ first }) => first.position <= position);
  const back = found < 0 ? versions.length : found;
  const shown = versions[back]?.first;
  function step(text: string, to: number): Content {
    const version = versions[to];
    if (!version) return html`<span class="button" aria-disabled="true">${text}</span>`;
    return html`<a class="button" href="${itemAddress(ref, { at: to === 0 ? undefined : version.at })}">${text}</a>`;
  }
  return html`<nav class="versions" aria-label="Versions">
    <span class="muted">${separated([
      html`<strong>${back === 0 ? "Latest version" : `${counted(back, "version")} back`}</strong>`,
      shown && ["seen ", ago(shown.recorded_at)],
      back > 0 && link(itemAddress(ref), "Go to the latest"),
    ])}</span>
    ${step("← Older", back + 1)}${step("Newer →", back - 1)}
  </nav>`;
}

const EDITS = ["edited", "deleted", "gone", "back"];

export async function historyTab({ ask, given, url, seesAll }: Visit, ref: string): Promise<Content> {
  const change = given("show") === "all" ? undefined : EDITS;
  const answer = await ask(history, { ref, change, direction: "desc", cursor: given("cursor") });
  const panels = versionsIn(answer.data).map(({ at, first, changes }) =>
    panel(
      ["Seen ", ago(first.recorded_at)],
      rows(changes.map((row) => changeEntry(row, seesAll))),
      seesAll && separated([runLink(first.run), link(itemAddress(ref, { at }), "View this version")]),
    ),
  );
  const nothing = empty(
    "No edits seen",
    "When a sync finds that this item or a comment has changed, both versions show here.",
  );
  return html`${choicesOf(url, "show", [
    ["edits", "Edits and deletions"],
    ["all", "All changes"],
  ])}${panels.length > 0 ? panels : html`<div class="panel">${nothing}</div>`}${pager(url, answer, answer.data.length)}`;
}
