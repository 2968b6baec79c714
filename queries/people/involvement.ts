/** Who had which part in the merge requests on a path, now or at a past moment. */
import { z } from "zod";
import { readSystemNote } from "../../gitlab/references/index.ts";
import type { Context } from "../definition.ts";
import { cut } from "../parts/cut.ts";
import { FROM_ITEMS, ITEM_REF, instant } from "../parts/items.ts";
import type { ResolvedPath } from "../parts/path.ts";
import { inProject } from "../parts/project.ts";
import { type TimeInput, within } from "../parts/time.ts";
import { commentsOnPath, DATED_AT, isBusyPath, touchesPath } from "../parts/touches.ts";
import { allOf, type Sql, sql } from "../sql.ts";

export interface Survey extends TimeInput {
  path: ResolvedPath;
  projectId: number | undefined;
  /** Nothing after this moment is seen. */
  asOf: string | undefined;
  isUnbounded: boolean;
  includeBots: boolean;
}

interface Dated {
  id: number;
  author_id: number | null;
  reviewer_ids: number[];
  state: string;
  dated_at: string;
}

interface Comments {
  item_id: number;
  user_id: number;
  count: number;
  longest: number;
  last_at: string;
}

/** One person's part in one merge request. */
export interface Part {
  mergeRequest: Dated;
  role: "author" | "reviewer";
  isAssigned: boolean;
  comments: Comments | undefined;
}

export interface Person {
  username: string;
  name: string | null;
  /** The newest merge request first. */
  parts: Part[];
}

/** A merge request's state and date at a moment. One that changed later is dated by its last note before. */
function asItWas(moment: Sql): Sql {
  const lastOf = (table: Sql) => sql`(
    select max(h.created_at) from ${table} h
    where h.item_type = i.type and h.item_id = i.id and h.created_at <= ${moment})`;
  return sql`case when ${DATED_AT} <= ${moment} then i.state else 'opened' end as state,
    case when ${DATED_AT} <= ${moment} then ${DATED_AT}
      else greatest(i.created_at, ${lastOf(sql`notes`)}, ${lastOf(sql`resource_events`)}) end as dated_at`;
}

/** Undoes the review requests, and their removals, that came after the moment. */
async function rewindReviewers(context: Context, mergeRequests: Dated[], asOf: string): Promise<void> {
  const notes = await context.rows<{ item_id: number; body: string; created_at: string }>(sql`
    select n.item_id, n.body, n.created_at from notes n
    where n.item_type = 'merge_request' and n.item_id = any(${mergeRequests.map(({ id }) => id)}::bigint[])
      and n.system and n.body ~* '^(requested review|removed review)'
    order by n.created_at, n.id`);
  const changes = notes.flatMap((note) => {
    const said = readSystemNote(note.body, { projectPath: "", baseUrls: [] });
    if (said.action !== "reviewers") return [];
    const names = [...said.added, ...said.removed];
    return names.map((name) => ({ ...note, name: name.toLowerCase(), isAdded: said.added.includes(name) }));
  });
  const users = await context.rows<{ id: number; name: string }>(sql`
    select id, lower(username) as name from users
    where lower(username) = any(${[...new Set(changes.map(({ name }) => name))]}::text[])`);
  const ids = new Map(users.map(({ id, name }) => [name, id]));
  const byId = new Map(mergeRequests.map((each) => [each.id, each]));
  // The first change after the moment says what held before it, unless one before the moment says so too.
  const later = changes.filter(({ created_at }) => created_at > asOf).reverse();
  const earlier = changes.filter(({ created_at }) => created_at <= asOf);
  const changedLater = new Set(later.map(({ item_id, name }) => `${item_id} ${name}`));
  for (const { item_id, name, isAdded, created_at } of [...later, ...earlier]) {
    const [mergeRequest, id] = [byId.get(item_id), ids.get(name)];
    if (!mergeRequest || id === undefined || !changedLater.has(`${item_id} ${name}`)) continue;
    const others = mergeRequest.reviewer_ids.filter((each) => each !== id);
    mergeRequest.reviewer_ids = isAdded === created_at <= asOf ? [...others, id] : others;
  }
}

async function mergeRequestsOf(context: Context, survey: Survey): Promise<Dated[]> {
  const moment = survey.asOf && sql`${survey.asOf}::timestamptz`;
  const isBusy = !moment && (await isBusyPath(context, survey.path));
  const most = survey.isUnbounded ? Number.MAX_SAFE_INTEGER - 1 : context.settings.expertMaxMergeRequests;
  // The people are fetched last, so that an index alone can find the newest.
  const rows = await context.rows<Dated>(sql`
    select newest.*, people.* from (
      select * from (
        select i.id, ${moment ? asItWas(moment) : sql`i.state, ${DATED_AT} as dated_at`}
        from ${FROM_ITEMS}
        where ${allOf(
          touchesPath(survey.path, { asOf: survey.asOf, isBusy }),
          inProject(sql`i.project_id`, survey.projectId),
          moment && sql`i.created_at <= ${moment}`,
        )}
      ) dated
      where ${within(sql`dated_at`, survey, context.now)}
      order by dated_at desc, id desc
      limit ${most + 1}
    ) newest
    cross join lateral (
      select author_id, reviewer_ids from items where type = 'merge_request' and id = newest.id offset 0
    ) people
    order by dated_at desc, id desc`);
  const newest = cut(
    context,
    rows,
    most,
    "merge requests that count",
    "Narrow the path or raise the expertMaxMergeRequests setting",
  );
  if (survey.asOf) await rewindReviewers(context, newest, survey.asOf);
  return newest;
}

/** Everyone who wrote, was asked to review, or commented at the path on, a merge request that touches it. */
export async function peopleAt(context: Context, survey: Survey): Promise<Person[]> {
  const isSeen = allOf(survey.asOf && sql`n.created_at <= ${survey.asOf}::timestamptz`);
  const mergeRequests = await mergeRequestsOf(context, survey);
  const comments = await context.rows<Comments>(sql`
    select n.item_id, n.author_id as user_id, count(*) as count,
      max(length(btrim(n.body, E' \\t\\r\\n'))) as longest, max(n.created_at) as last_at
    from notes n
    where n.item_id = any(${mergeRequests.map(({ id }) => id)}::bigint[])
      and n.author_id is not null and ${commentsOnPath(sql`n`, survey.path)} and ${isSeen}
    group by n.item_id, n.author_id`);
  const commentsOn = new Map(mergeRequests.map(({ id }) => [id, new Map<number, Comments>()]));
  for (const each of comments) commentsOn.get(each.item_id)?.set(each.user_id, each);

  const partsOf = new Map<number, Part[]>();
  for (const mergeRequest of mergeRequests) {
    const { id, author_id, reviewer_ids } = mergeRequest;
    const byUser = commentsOn.get(id);
    for (const user of new Set([author_id, ...reviewer_ids, ...(byUser?.keys() ?? [])])) {
      if (user === null) continue;
      const parts = partsOf.get(user) ?? [];
      const role = user === author_id ? "author" : "reviewer";
      parts.push({
        mergeRequest,
        role,
        isAssigned: reviewer_ids.includes(user),
        comments: byUser?.get(user),
      });
      partsOf.set(user, parts);
    }
  }

  const excluded = context.settings.expertExclude.map((name) => name.replace(/^@/, "").toLowerCase());
  const users = await context.rows<{ id: number; username: string; name: string | null }>(sql`
    select id, username, name from users
    where id = any(${[...partsOf.keys()]}::bigint[])
      and (${survey.includeBots} or not (bot or lower(username) = any(${excluded}::text[])))
    order by username collate "C", id`);
  return users.map(({ id, ...user }) => ({ ...user, parts: partsOf.get(id) ?? [] }));
}

export const personRow = z.object({
  username: z.string(),
  name: z.string().nullable(),
  authored: z.int().describe("Merge requests"),
  reviewed: z.int().describe("Others' merge requests, as an assigned reviewer or by a diff comment"),
  last_active_at: instant,
});

export const toPersonRow = ({ username, name, parts }: Person): z.infer<typeof personRow> => ({
  username,
  name,
  authored: parts.filter(({ role }) => role === "author").length,
  reviewed: parts.filter(({ role }) => role === "reviewer").length,
  last_active_at: parts[0]?.mergeRequest.dated_at ?? "",
});

export const partRow = z.object({
  ref: z.string(),
  title: z.string(),
  web_url: z.string().nullable(),
  state: z.string(),
  role: z.enum(["author", "reviewer"]),
  comments: z.int().describe("Their diff comments on the path"),
  dated_at: instant.describe("Its merge, else its close, else its last update"),
});

/** Gives a function that makes a row of each of these parts. */
export async function describeParts(context: Context, parts: Part[]) {
  const ids = new Set(parts.map(({ mergeRequest }) => mergeRequest.id));
  const rows = await context.rows<{ id: number; ref: string; title: string; web_url: string | null }>(sql`
    select i.id, ${ITEM_REF} as ref, i.title, i.web_url from ${FROM_ITEMS}
    where i.type = 'merge_request' and i.id = any(${[...ids]}::bigint[])`);
  const byId = new Map(rows.map(({ id, ...named }) => [id, named]));
  return ({ mergeRequest: { id, state, dated_at }, role, comments }: Part): z.infer<typeof partRow>[] => {
    const named = byId.get(id);
    return named ? [{ ...named, state, role, comments: comments?.count ?? 0, dated_at }] : [];
  };
}
