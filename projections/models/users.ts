import type { Fact } from "../../gitlab/facts.ts";
import type { User } from "../../gitlab/fields.ts";
import type { Projection } from "../projection.ts";
import { defineTable } from "../table.ts";

const users = defineTable({
  name: "users",
  summary: "Everyone whom a reply has named. Other tables hold the id, so a rename shows everywhere at once.",
  columns: { id: "bigint", username: "text", name: "text?", bot: "boolean" },
  scope: ["id"],
  identity: [],
  indexes: ["(lower(username))"],
});

function peopleIn(fact: Fact): (User | null)[] {
  switch (fact.kind) {
    case "viewer":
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

/** REST does not say who is a bot, but GitLab gives its access tokens and service accounts these names. */
const BOT_NAME = /^((project|group)_\d+_bot|service_account_)|[-_.]bot$/i;

export const usersProjection: Projection = {
  name: "users",
  version: 1,
  tables: [users],
  project({ facts }, store) {
    const seen = new Map<number, User>();
    for (const user of facts.flatMap(peopleIn)) {
      if (user)
        seen.set(user.id, user.bot === null && seen.get(user.id)?.bot ? { ...user, bot: true } : user);
    }
    for (const { id, username, name, bot } of seen.values()) {
      store.update(users, { id }, ([known]) => [
        {
          id,
          username,
          name: name ?? known?.name ?? null,
          bot: bot || known?.bot || BOT_NAME.test(username),
        },
      ]);
    }
  },
};
