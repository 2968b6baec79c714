/** Which references a payload is evidence for. */
import type { ChildFact } from "../../gitlab/facts.ts";
import type { ItemAddress, ItemKey, ItemType } from "../../gitlab/fields.ts";
import type { Item } from "../../gitlab/item.ts";
import type { Note } from "../../gitlab/note.ts";
import {
  findClosingReferences,
  findReferences,
  type ItemRef,
  type Place,
  readSystemNote,
} from "../../gitlab/references/index.ts";

/** Some payloads name the other item by its id alone. */
export type Other = ItemAddress | { type: ItemType; id: number };

export interface Evidence {
  type: "closes" | "mentioned" | "related" | "blocks" | "duplicate" | "moved";
  method: "api" | "note_parse" | "description_parse";
  /** Whether the item that the payload is about is the reference's source, or its target. */
  role: "source" | "target";
  other: Other;
  note?: Note;
}

export interface Surroundings extends Place {
  of: ItemKey;
  defaultBranch: string | null;
}

function address({ type, iid, projectPath }: ItemRef, { of, projectPath: here }: Surroundings): ItemAddress {
  return {
    type,
    iid,
    projectPath,
    projectId: projectPath.toLowerCase() === here.toLowerCase() ? of.projectId : null,
  };
}

export function inItem(item: Item, around: Surroundings): Evidence[] {
  const texts = [item.title, item.description ?? ""];
  const parsed = (type: Evidence["type"], refs: ItemRef[]): Evidence[] =>
    refs.map((ref) => ({ type, method: "description_parse", role: "source", other: address(ref, around) }));
  const canClose = item.type === "merge_request" && item.target_branch === around.defaultBranch;
  const found = texts.flatMap((text) => [
    ...parsed("mentioned", findReferences(text, around)),
    ...parsed("closes", canClose ? findClosingReferences(text, around) : []),
  ]);
  const fromApi = (type: Evidence["type"], other: Other) =>
    found.push({ type, method: "api", role: "source", other });
  if (item.moved_to_id) fromApi("moved", { type: "issue", id: item.moved_to_id });
  if (item.duplicate_of) fromApi("duplicate", { type: "issue", projectPath: null, ...item.duplicate_of });
  return found;
}

const SYSTEM_NOTES = {
  mentioned_in: ["mentioned", "target"],
  related: ["related", "source"],
  blocks: ["blocks", "source"],
  blocked_by: ["blocks", "target"],
  duplicate_of: ["duplicate", "source"],
  duplicated_by: ["duplicate", "target"],
  moved_to: ["moved", "source"],
  moved_from: ["moved", "target"],
} as const;

function isLinkTo({ type, other }: Evidence, ref: ItemRef): boolean {
  const isSame =
    "iid" in other &&
    other.iid === ref.iid &&
    other.projectPath?.toLowerCase() === ref.projectPath.toLowerCase();
  return isSame && (type === "related" || type === "blocks");
}

function inNotes(notes: Note[], around: Surroundings): Evidence[] {
  let found: Evidence[] = [];
  for (const note of notes.sort((a, b) => a.id - b.id)) {
    const add = (type: Evidence["type"], role: Evidence["role"], refs: ItemRef[]) => {
      for (const ref of refs)
        found.push({ type, role, method: "note_parse", other: address(ref, around), note });
    };
    if (!note.system) {
      add("mentioned", "source", findReferences(note.body, around));
      continue;
    }
    const said = readSystemNote(note.body, around);
    if (said.action === "unrelated") {
      found = found.filter((evidence) => !isLinkTo(evidence, said.ref));
    } else if (said.action === "state") {
      if (said.state === "closed" && said.by) add("closes", "target", [said.by]);
    } else if ("ref" in said || "refs" in said) {
      const [type, role] = SYSTEM_NOTES[said.action];
      add(type, role, "ref" in said ? [said.ref] : said.refs);
    }
  }
  return found;
}

type Evidential = Extract<ChildFact, { kind: "discussions" | "links" | "closes" }> | StateEvents;
type StateEvents = Extract<ChildFact, { kind: `${string}_events` }>;

export function inChildren(fact: Evidential, around: Surroundings): Evidence[] {
  switch (fact.kind) {
    case "discussions":
      return inNotes(
        fact.entries.flatMap((thread) => thread.notes),
        around,
      );
    case "closes":
      return fact.entries.map((other) => ({ type: "closes", method: "api", role: "source", other }));
    case "links":
      return fact.entries.map(({ link_type, other }) => ({
        type: link_type === "blocks" || link_type === "is_blocked_by" ? "blocks" : "related",
        method: "api",
        role: link_type === "is_blocked_by" ? "target" : "source",
        other,
      }));
    default:
      return fact.entries.flatMap(({ state, source_merge_request_id: id }): Evidence[] =>
        state === "closed" && id && fact.of.type === "issue"
          ? [{ type: "closes", method: "api", role: "target", other: { type: "merge_request", id } }]
          : [],
      );
  }
}
