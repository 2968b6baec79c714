import { LabbookError } from "../../base/errors.ts";
import { nearest } from "../../base/nearest.ts";
import type { Context } from "../definition.ts";
import { type Sql, sql } from "../sql.ts";

export interface User {
  id: number;
  username: string;
}

export const USER_FORMS = "a user name, or @me";

/** The name of the user whose id an expression gives, or null. */
export const usernameOf = (id: Sql): Sql => sql`(select u.username from users u where u.id = ${id})`;

/** The sorted names for an array of user ids. */
export const usernamesOf = (ids: Sql): Sql =>
  sql`array(select u.username from users u where u.id = any(${ids}) order by u.username collate "C")`;

async function viewer(context: Context): Promise<User> {
  const [user] = await context.rows<User>(
    sql`select viewer_id as id, viewer as username from mirror where viewer_id is not null`,
  );
  if (user) return user;
  throw new LabbookError("USAGE", "@me is nobody here, because no sync has used a token.", {
    suggestion: "Give a user name, or set GITLAB_TOKEN and sync.",
  });
}

const bare = (typed: string) => typed.trim().replace(/^@/, "");

async function findUser(context: Context, typed: string): Promise<User | undefined> {
  if (typed.trim().toLowerCase() === "@me") return viewer(context);
  // A name that one user gave up may have been taken by another; the later sighting has it now.
  const [user] = await context.rows<User>(sql`
    select id, username from users where lower(username) = lower(${bare(typed)})
    order by position desc limit 1`);
  return user;
}

async function noSuchUser(context: Context, typed: string): Promise<LabbookError> {
  // A limited caller is offered only the people who have written what it can see.
  const users = await context.rows<User>(sql`
    select id, username from users u
    where ${context.seesAll} or exists (select from items where author_id = u.id)
    order by id`);
  const candidates = nearest(
    bare(typed),
    users.map(({ username }) => username),
  );
  return new LabbookError("NOT_FOUND", `The mirror knows no user @${bare(typed)}.`, {
    suggestion: candidates[0] ? `Did you mean @${candidates[0]}?` : "Give a user name, not a full name.",
    candidates,
  });
}

/** A user by name in any letter case, with or without `@`. `@me` is the token's owner. */
export async function resolveUser(context: Context, typed: string): Promise<User> {
  const user = await findUser(context, typed);
  if (user) return user;
  throw await noSuchUser(context, typed);
}

/** A user's id for a filter. An unknown name gets a warning, and an id that no user has. */
export async function userIdOf(context: Context, typed: string): Promise<number> {
  const user = await findUser(context, typed);
  if (user) return user.id;
  const { message, details } = await noSuchUser(context, typed);
  context.warn(`${message} ${details.suggestion}`);
  return 0;
}
