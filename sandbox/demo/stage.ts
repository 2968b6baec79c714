import { fullReference, shortReference } from "../model/lookup.ts";
import type { Issue, Item, MergeRequest, Note, Project } from "../model/types.ts";
import type { World } from "../world.ts";
import type { Team } from "./team.ts";

/** What the story has made so far, by the keys that its text uses. */
export interface Stage extends Team {
  world: World;
  items: Map<string, Item>;
  notes: Map<string, Note>;
  /** The first note of each item's newest thread, which replies go to. */
  threads: Map<string, Note>;
}

export function lookUp<T>(made: Map<string, T>, key: string): T {
  const found = made.get(key);
  if (found === undefined)
    throw new Error(`The demo uses "${key}" before making it. Check the key and the day.`);
  return found;
}

export function issueOf(stage: Stage, key: string): Issue {
  const item = lookUp(stage.items, key);
  if (item.type !== "issue") throw new Error(`"${key}" is a merge request, and this step needs an issue.`);
  return item;
}

export function mergeRequestOf(stage: Stage, key: string): MergeRequest {
  const item = lookUp(stage.items, key);
  if (item.type === "issue") throw new Error(`"${key}" is an issue, and this step needs a merge request.`);
  return item;
}

/** The reference as one would write it in the project `from`; without one, in full. */
export function refTo(item: Item, from?: Project): string {
  return item.project === from ? shortReference(item) : fullReference(item);
}

/** Turns each `{{key}}` into a reference, since an iid depends on what was opened earlier. */
export function withRefs(stage: Stage, text: string, from: Project): string {
  return text.replace(/\{\{([\w-]+)\}\}/g, (_, key: string) => refTo(lookUp(stage.items, key), from));
}
