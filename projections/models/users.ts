import type { User } from "../../gitlab/fields.ts";
import { peopleIn } from "../../gitlab/people.ts";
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

/** REST does not say who is a bot, but GitLab gives its access tokens and service accounts these names. */
const BOT_NAME = /^((project|group)_\d+_bot|service_account_)|[-_.]bot$/i;

export const usersProjection: Projection = {
  name: "users",
  version: 1,
  tables: [users],
  project({ facts }, store) {
    const seen = new Map<number, User>();
    for (const user of facts.flatMap(peopleIn)) {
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
