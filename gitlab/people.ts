import type { Fact } from "./facts.ts";
import type { User } from "./fields.ts";

function namedIn(fact: Fact): (User | null)[] {
  switch (fact.kind) {
    case "viewer":
    case "user":
      return [fact.user];
    case "item": {
      const { author, closed_by, merged_by, assignees, reviewers } = fact.item;
      return [author, closed_by, merged_by, ...assignees, ...reviewers];
    }
    case "discussions":
      return fact.entries.flatMap(({ notes }) => notes.flatMap((note) => [note.resolved_by, note.author]));
    case "state_events":
    case "label_events":
    case "milestone_events":
    case "approvals":
      return fact.entries.map((entry) => entry.user);
    case "todos":
      return fact.entries.map((todo) => todo.author);
    default:
      return [];
  }
}

/** Everyone whom a fact names. */
export const peopleIn = (fact: Fact): User[] => namedIn(fact).filter((user) => user !== null);
